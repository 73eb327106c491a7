using Tomolet.Fourier;

namespace Tomolet.Curvelets;

/// <summary>
/// What one complex transform makes: a sampled wedge, whose real and imaginary parts are its even and odd curvelets,
/// or two translation-invariant bands, one in each part.
/// </summary>
internal sealed class FrameBlock
{
    public FrameBlock(int index, Fft2D fft, long offset, FrameWindow[] windows)
    {
        (Index, Fft, Offset, Windows) = (index, fft, offset, windows);
        Occupied = new bool[fft.SpectrumBatches];
        foreach (FrameWindow window in windows)
        {
            window.MarkBatches(Occupied, fft.Columns);
        }
    }

    public int Index { get; }

    public Fft2D Fft { get; }

    /// <summary>Where its coefficients start among all blocks', in floats.</summary>
    public long Offset { get; }

    /// <summary>One window, or a second for the imaginary part.</summary>
    public FrameWindow[] Windows { get; }

    /// <summary>The batches of its own spectrum that any window touches; the others are skipped.</summary>
    public bool[] Occupied { get; }
}
