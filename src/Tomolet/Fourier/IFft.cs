namespace Tomolet.Fourier;

/// <summary>
/// The FFT seam: unnormalised complex transforms of one length, <see cref="FftBatch.Lines"/> at a time.
/// A batch is <c>[index][line]</c> of interleaved complex values, so vectors run across lines and need no shuffling.
/// </summary>
internal unsafe interface IFft
{
    /// <summary>Transforms one batch, and may overwrite its source. Both buffers start on a cache line. Thread-safe.</summary>
    void Transform(float* source, float* destination, FftDirection direction);
}

/// <summary>The sign of the exponent.</summary>
internal enum FftDirection
{
    Forward = -1,
    Inverse = 1,
}
