namespace Tomolet.IO;

/// <summary>Takes the slices of an array in order, so that a volume never has to be in memory.</summary>
internal interface ISliceSink : IDisposable
{
    void Write(ReadOnlySpan<float> slice);
}
