using System.Numerics.Tensors;

namespace Tomolet.Scans;

/// <summary>Turns counts into transmission by one count of the open beam for each view, in place of flat fields.</summary>
internal sealed class OpenBeamSource : IProjectionSource
{
    /// <summary>One value in this many may be brighter than air, as hot pixels are.</summary>
    private const int HotRatio = 100;

    /// <summary>Air reaches this share, or this many deviations of its noise, below its brightest values.</summary>
    private const float AirShare = 0.03f, AirDeviations = 5;

    /// <summary>A source does not fade to this share in one scan, but an object that fills the view makes it seem to.</summary>
    private const float LeastSteadyShare = 0.7f;

    /// <summary>Air reads at least this share of what a stripe of high gain does.</summary>
    private const float LeastShareOfStripe = 0.55f;

    /// <summary>A level needs no more values than this.</summary>
    private const int MostSamples = 1 << 13;

    private readonly IProjectionSource _counts;
    private readonly FlatFrames _frames;
    private readonly float[] _levels;

    /// <param name="counts">The counts. Its darks are used, if it has any.</param>
    /// <param name="options">The count, or else the views in which to find it.</param>
    /// <param name="warn">Hears if some views seem to hold no air.</param>
    /// <param name="cancellation">Checked for each view.</param>
    public OpenBeamSource(IProjectionSource counts, ScanOptions options, Action<ScanWarning> warn, CancellationToken cancellation)
    {
        (_counts, _frames, _levels) = (counts, new FlatFrames(counts), new float[counts.Views]);
        if (options.OpenBeam is { } given)
        {
            Array.Fill(_levels, (float)Require.InRange(given, float.Epsilon, float.MaxValue, "The count of --flats"));
            return;
        }

        float[] picture = new float[Rows * Bins], samples = new float[MostSamples];
        foreach (int view in options.Views!)
        {
            cancellation.ThrowIfCancellationRequested();
            counts.ReadView(view, 0, Rows, picture);
            _levels[view] = FindAir(picture, Bins, samples) is > 0 and float level ? level : throw new InvalidDataException(
                $"{Name}: view {view} has no counts above 0, so --flats air finds no air in it; skip that view.");
        }

        (int dimmest, float most) = (options.Views.MinBy(view => _levels[view]), _levels.Max());
        if (_levels[dimmest] < LeastSteadyShare * most)
        {
            warn(new("open-beam", $"Air reads {_levels[dimmest]:G4} in view {dimmest}, but {most:G4} in another. Unless the beam "
                + "varies that much, the object fills some views; give --flats a number."));
        }
    }

    public int Views => _counts.Views;

    public int Rows => _counts.Rows;

    public int Bins => _counts.Bins;

    public string Name => _counts.Name;

    public bool HasFlats => true;

    public long BufferBytes => _counts.BufferBytes + _frames.Bytes;

    public void ExpectRows(IReadOnlyList<int> rows, CancellationToken cancellationToken)
    {
        // Reading the darks later would change what the source expects.
        _ = _counts.HasFlats ? _frames.Dark(0) : default;
        _counts.ExpectRows(rows, cancellationToken);
    }

    public void ReadRow(int row, Span<float> values)
    {
        _counts.ReadRow(row, values);
        for (int view = 0; view < Views; view++)
        {
            Normalise(view, row, values.Slice(view * Bins, Bins));
        }
    }

    public void ReadView(int view, int firstRow, int rows, Span<float> values)
    {
        _counts.ReadView(view, firstRow, rows, values);
        for (int row = 0; row < rows; row++)
        {
            Normalise(view, firstRow + row, values.Slice(row * Bins, Bins));
        }
    }

    public void ReadFlatAndDark(int row, Span<float> flat, Span<float> dark)
    {
        flat.Fill(1);
        dark.Clear();
    }

    /// <summary>The median of the brightest cluster of values. A high percentile alone would be raised by the noise.</summary>
    private static float FindAir(float[] picture, int bins, float[] buffer)
    {
        float end = BrighterEnd(picture, bins, buffer);
        int step = (picture.Length + buffer.Length - 1) / buffer.Length | 1, count = 0;
        for (int i = 0; i < picture.Length; i += step)
        {
            buffer[count] = picture[i];
            count += float.IsFinite(picture[i]) ? 1 : 0;
        }

        Span<float> sorted = buffer.AsSpan(0, count);
        sorted.Sort();
        float top = count > 0 ? sorted[count - 1 - count / HotRatio] : 0;

        // A stripe of high gain can outshine the air, but is narrower, and does not reach the detector's end.
        bool isStripe = end < (1 - AirShare) * top && end > LeastShareOfStripe * top
            && Around(sorted, end, AirShare * end).Length > Around(sorted, top, AirShare * top).Length;
        top = isStripe ? end : top;
        float spread = Math.Max(AirShare * top, AirDeviations * NoiseAbove(picture, step, (1 - AirShare) * top));
        return Around(sorted, top, spread) is [_, ..] air ? air[air.Length / 2] : 0;
    }

    private static ReadOnlySpan<float> Around(ReadOnlySpan<float> sorted, float level, float spread)
    {
        int first = sorted.BinarySearch(level - spread), end = sorted.BinarySearch(level + spread);
        first = first < 0 ? ~first : sorted.IndexOf(sorted[first]);
        return sorted[first..Math.Max(first, end < 0 ? ~end : sorted.LastIndexOf(sorted[end]) + 1)];
    }

    /// <summary>The higher of the medians of the picture's first and last columns.</summary>
    private static float BrighterEnd(float[] picture, int bins, float[] buffer)
    {
        int rows = Math.Min(picture.Length / bins, buffer.Length);
        return Math.Max(Median(0), Median(bins - 1));

        float Median(int bin)
        {
            for (int row = 0; row < rows; row++)
            {
                buffer[row] = float.MaxNumber(picture[row * bins + bin], 0);
            }

            return Preprocessing.Statistics.Quantile(buffer.AsSpan(0, rows));
        }
    }

    /// <summary>About the deviation of bright pixels, from the median step to a neighbour.</summary>
    private static float NoiseAbove(float[] picture, int step, float least)
    {
        // Where the noise matters, the pixels above the limit are those that it raised by about two deviations.
        const float DeviationsInAStep = 2;
        Span<float> steps = stackalloc float[256];
        int count = 0;
        for (int i = 0; i + 1 < picture.Length && count < steps.Length; i += step)
        {
            steps[count] = Math.Abs(picture[i] - picture[i + 1]);
            count += picture[i] >= least && float.IsFinite(steps[count]) ? 1 : 0;
        }

        steps[..count].Sort();
        return count > 0 ? steps[count / 2] / DeviationsInAStep : 0;
    }

    private void Normalise(int view, int row, Span<float> line)
    {
        // A view that was not chosen has no level, and is not used.
        float level = _levels[view] > 0 ? _levels[view] : 1;
        if (!_counts.HasFlats)
        {
            TensorPrimitives.Divide(line, level, line);
            return;
        }

        ReadOnlySpan<float> dark = _frames.Dark(row);
        for (int bin = 0; bin < line.Length; bin++)
        {
            line[bin] = level > dark[bin] ? (line[bin] - dark[bin]) / (level - dark[bin]) : 0;
        }
    }
}
