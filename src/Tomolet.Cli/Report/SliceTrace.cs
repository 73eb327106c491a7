namespace Tomolet.Cli;

/// <summary>One slice's data and result, and how far each iteration of its solve moved the image.</summary>
internal sealed record SliceTrace(
    int Slice, float[] Sinogram, float[] Image, ReconstructionResult Result, IReadOnlyList<(int Step, double Change)> Changes);
