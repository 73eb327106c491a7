using Tomolet.Preprocessing;

namespace Tomolet.IO;

/// <summary>
/// A file seen as one sinogram for each slice. A 2D array is <c>[view, bin]</c> and a 3D one <c>[view, slice, bin]</c>;
/// when transposed, bins come first and views last. Raw counts come out as line integrals.
/// </summary>
internal sealed class Sinograms : IDisposable
{
    private readonly InputFile _file;
    private readonly bool _transposed;
    private readonly SlabReader? _stack;
    private readonly FrameMean? _flats, _darks;
    private float[]? _plane, _zeros, _ones;

    public Sinograms(InputFile file, bool transposed)
    {
        (_file, _transposed) = (file, transposed);
        ArraySource data = file.Data;
        if (data.Shape.Count < 2)
        {
            throw BadFile.Because(data.Name, $"it is a list of {data.Columns} values, but a sinogram is [view, bin]");
        }

        (Views, Bins) = transposed ? (data.Columns, data.Shape[0]) : (data.Shape[0], data.Columns);
        Slices = data.Shape.Count == 3 ? data.Rows : 1;
        foreach (ArraySource frames in new[] { file.Flats, file.Darks }.OfType<ArraySource>())
        {
            if (!FitsProjection(frames))
            {
                throw BadFile.Because(frames.Name, $"it is {frames.ShapeText}, but a projection is {Slices} × {Bins}; "
                    + "give one such frame or a stack, laid out like the input");
            }
        }

        _stack = data.Shape.Count == 3 ? new SlabReader(data) : null;
        _flats = file.Flats is { } flats ? new FrameMean(flats, Slices, Bins, transposed) : null;
        _darks = AreRawCounts && file.Darks is { } darks ? new FrameMean(darks, Slices, Bins, transposed) : null;
    }

    public int Views { get; }

    public int Slices { get; }

    public int Bins { get; }

    public bool AreRawCounts => _file.Flats is not null;

    /// <summary>Whether data without flats are shares of the open beam, whose logarithm is still to be taken.</summary>
    public bool AreTransmission { get; init; }

    /// <summary>The most memory that reading takes.</summary>
    public long Bytes => (long)sizeof(float) * Views * Bins + Stacks.Sum(stack => stack.Bytes);

    private IEnumerable<SlabReader> Stacks => new[] { _stack, _flats?.Stack, _darks?.Stack }.OfType<SlabReader>();

    /// <summary>Names, in rising order, the slices that will be read next, so that they can be fetched together.</summary>
    public void Expect(int[] slices, CancellationToken cancellation)
    {
        foreach (SlabReader stack in Stacks)
        {
            stack.Expect(slices, cancellation);
        }
    }

    /// <summary>Reads the chosen views of one slice as <c>[view, bin]</c>. Values not measured may be anything.</summary>
    /// <returns>The number of counts that had no logarithm and were interpolated.</returns>
    public int Read(int slice, ReadOnlySpan<int> views, Span<float> sinogram, ReadOnlySpan<bool> measured = default)
    {
        _plane ??= new float[Views * Bins];
        if (_stack is null)
        {
            _file.Data.ReadPage(0, _plane);
        }
        else
        {
            _stack.Read(slice, _plane);
        }

        ReadOnlySpan<float> dark = _darks is null ? _zeros ??= new float[Bins] : _darks.Of(slice);
        var (viewStep, binStep) = _transposed ? (1, Views) : (Bins, 1);
        for (int row = 0; row < views.Length; row++)
        {
            for (int bin = 0; bin < Bins; bin++)
            {
                // A count at the dark level is passed over in normalising, so it cannot leak into a repaired neighbour.
                bool isKnown = measured.IsEmpty || measured[row * Bins + bin];
                float value = isKnown ? _plane[views[row] * viewStep + bin * binStep] : dark[bin];
                sinogram[row * Bins + bin] = float.IsFinite(value) ? value : throw BadFile.Because(
                    _file.Data.Name, $"view {views[row]}, slice {slice}, bin {bin} is {value}; replace it or skip that view");
            }
        }

        if (!AreRawCounts && !AreTransmission)
        {
            return 0;
        }

        ReadOnlySpan<float> flat = _flats is null ? _ones ??= [.. Enumerable.Repeat(1f, Bins)] : _flats.Of(slice);
        return FlatField.ToLineIntegrals(sinogram, flat, dark, sinogram) - measured.Count(false);
    }

    /// <summary>Frees any temporary files. The input stays open.</summary>
    public void Dispose()
    {
        _stack?.Dispose();
        _flats?.Dispose();
        _darks?.Dispose();
    }

    /// <summary>Frames are laid out like the data, with frames for views. A single frame may lack that axis.</summary>
    private bool FitsProjection(ArraySource frames)
    {
        int[] shape = [.. _transposed ? frames.Shape.Reverse() : frames.Shape];
        return shape[^1] == Bins
            && (shape.Length == 3 ? shape[1] == Slices : Slices == 1 || shape is [var rows, _] && rows == Slices);
    }
}
