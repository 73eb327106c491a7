using System.Numerics.Tensors;
using Tomolet.Preprocessing;

namespace Tomolet.IO;

/// <summary>
/// A file seen as one sinogram for each slice. A 2D array is <c>[view, bin]</c> and a 3D one <c>[view, slice, bin]</c>;
/// when transposed, bins come first and views last. Raw counts come out as line integrals.
/// </summary>
internal sealed class Sinograms
{
    private readonly InputFile _file;
    private readonly bool _transposed;
    private float[]? _plane;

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
    }

    public int Views { get; }

    public int Slices { get; }

    public int Bins { get; }

    public bool AreRawCounts => _file.Flats is not null;

    /// <summary>Whether data without flats are shares of the open beam, whose logarithm is still to be taken.</summary>
    public bool AreTransmission { get; init; }

    /// <summary>Reads the chosen views of one slice as <c>[view, bin]</c>. Values not measured may be anything.</summary>
    /// <returns>The number of counts that had no logarithm and were interpolated.</returns>
    public int Read(int slice, ReadOnlySpan<int> views, Span<float> sinogram, ReadOnlySpan<bool> measured = default)
    {
        _plane ??= new float[Views * Bins];
        ReadPlane(_file.Data, slice, _plane);
        float[] dark = MeanFrame(AreRawCounts ? _file.Darks : null, slice, absent: 0);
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

        return AreRawCounts || AreTransmission
            ? FlatField.ToLineIntegrals(sinogram, MeanFrame(_file.Flats, slice, absent: 1), dark, sinogram) - measured.Count(
                false)
            : 0;
    }

    private static void ReadPlane(ArraySource source, int slice, Span<float> plane)
    {
        if (source.Shape.Count == 3)
        {
            source.ReadRowOfEachPage(slice, plane);
        }
        else
        {
            source.ReadPage(0, plane);
        }
    }

    /// <summary>Frames are laid out like the data, with frames for views. A single frame may lack that axis.</summary>
    private bool FitsProjection(ArraySource frames)
    {
        int[] shape = [.. _transposed ? frames.Shape.Reverse() : frames.Shape];
        return shape[^1] == Bins
            && (shape.Length == 3 ? shape[1] == Slices : Slices == 1 || shape is [var rows, _] && rows == Slices);
    }

    private float[] MeanFrame(ArraySource? frames, int slice, float absent)
    {
        var mean = new float[Bins];
        if (frames is null)
        {
            Array.Fill(mean, absent);
            return mean;
        }

        var plane = new float[(frames.Shape.Count == 3 ? frames.Pages : frames.Rows) * frames.Columns];
        ReadPlane(frames, slice, plane);
        int lines = plane.Length / Bins;
        var (first, count) = frames.Shape.Count < 3 && Slices > 1 ? (slice, 1) : (0, lines);
        var (lineStep, binStep) = _transposed ? (1, lines) : (Bins, 1);
        for (int line = first; line < first + count; line++)
        {
            for (int bin = 0; bin < Bins; bin++)
            {
                mean[bin] += plane[line * lineStep + bin * binStep];
            }
        }

        TensorPrimitives.Divide(mean, count, mean);
        return mean;
    }
}
