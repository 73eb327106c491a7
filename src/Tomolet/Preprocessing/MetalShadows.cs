using System.Numerics.Tensors;

namespace Tomolet.Preprocessing;

/// <summary>
/// Finds the shadows of metal in one line of a view: the starved rays, and peaks that are far steeper than the object. Metal that
/// is left out of some rays and kept in others, such as those through its flanks or tips, draws the worst streaks.
/// </summary>
/// <param name="bins">The length of a line.</param>
/// <param name="limit">The line integral above which a ray is starved.</param>
internal sealed class MetalShadows(int bins, float limit)
{
    /// <summary>The object is taken to rise by at most this many times its height over its width.</summary>
    private const float Steepness = 4.5f;

    /// <summary>The object's longest path is at most this many times its median one, or else half the limit.</summary>
    private const float Tallness = 1.5f;

    /// <summary>A peak is metal if it rises this far above the object, and its flanks go on down to the smaller height.</summary>
    private const float LeastPeak = 1, LeastFlank = 0.5f;

    /// <summary>A shorter path is air, or a holder.</summary>
    private const float LeastPath = 0.3f;

    /// <summary>The rim goes on while each bin reads this much more than the next, for at most so many bins.</summary>
    private const float RimFall = 0.3f;

    private const int WidestRim = 6;

    /// <summary>A shadow's foot is free of metal if it lies this near the line through the two bins beyond it.</summary>
    private const float MostBend = 0.05f;

    /// <summary>How far each bin lies above the highest object that the bins before it allow, and those after it.</summary>
    private readonly float[] _overBefore = new float[bins], _overAfter = new float[bins];

    private float _tallest, _slope;

    /// <summary>Sets the shadows to NaN. Values that are NaN already are passed over.</summary>
    /// <returns>Whether there were any.</returns>
    public bool Blank(Span<float> line)
    {
        Measure(line);
        int from = 0;
        while (Next(line, from) is var (first, end))
        {
            line[first..end].Fill(float.NaN);
            from = end;
        }

        return from > 0;
    }

    /// <summary>Call this before <see cref="Around"/>.</summary>
    public void Measure(ReadOnlySpan<float> line)
    {
        MeasureObject(line);

        // Metal that runs off the detector has one flank only, so past each end the object goes on as the inside allows.
        float first = Climb(line, _overAfter, line.Length - 1, -1, float.PositiveInfinity);
        float last = Climb(line, _overBefore, 0, 1, first);
        Climb(line, _overAfter, line.Length - 1, -1, last);
    }

    /// <summary>The first and the last bin of the shadow that holds a bin, with its rim.</summary>
    public (int First, int Last) Around(ReadOnlySpan<float> line, int bin) =>
        (Foot(line, _overBefore, bin, -1), Foot(line, _overAfter, bin, 1));

    /// <returns>The object's level at the end.</returns>
    private float Climb(ReadOnlySpan<float> line, Span<float> over, int start, int step, float level)
    {
        for (int bin = start; (uint)bin < line.Length; bin += step)
        {
            // The level rests under what must be metal, or it would catch up with a weaker piece beside it.
            level += line[bin] > _tallest ? 0 : _slope;
            level = line[bin] < level ? line[bin] : level;
            over[bin] = line[bin] - level;
        }

        return level;
    }

    /// <summary>The height and width are those of a box with the same mass and energy.</summary>
    private void MeasureObject(ReadOnlySpan<float> line)
    {
        Span<float> paths = _overBefore;
        int count = 0;
        foreach (float value in line)
        {
            paths[count] = value;
            count += value > LeastPath ? 1 : 0;
        }

        paths = paths[..count];
        _tallest = Math.Max(limit / 2, count == 0 ? 0 : Tallness * Statistics.Quantile(paths));
        TensorPrimitives.Min(paths, _tallest, paths);
        (float mass, float energy) = (TensorPrimitives.Sum<float>(paths), TensorPrimitives.SumOfSquares<float>(paths));
        _slope = count == 0 ? RimFall : Steepness * (energy / mass) * (energy / mass) / mass;
    }

    private (int First, int End)? Next(ReadOnlySpan<float> line, int from)
    {
        for (int bin = from; bin < line.Length; bin++)
        {
            // Metal that just enters the detector shows no more than its rim.
            bool enters = bin == 0 ? _overAfter[bin] > RimFall : bin == line.Length - 1 && _overBefore[bin] > RimFall;
            if (enters || line[bin] > limit || (_overBefore[bin] > LeastPeak && _overAfter[bin] > LeastPeak))
            {
                (int first, int last) = Around(line, bin);
                first += first < bin && IsClear(line, first, -1) ? 1 : 0;
                last -= last > bin && IsClear(line, last, 1) ? 1 : 0;
                return (first, last + 1);
            }
        }

        return null;
    }

    private static bool IsClear(ReadOnlySpan<float> line, int foot, int outward) =>
        (uint)(foot + 2 * outward) < line.Length
        && Math.Abs(line[foot] - 2 * line[foot + outward] + line[foot + 2 * outward]) < MostBend;

    /// <summary>The first bin, going outwards, at which the steep fall has ended.</summary>
    private int Foot(ReadOnlySpan<float> line, ReadOnlySpan<float> over, int edge, int outward)
    {
        while ((uint)(edge + outward) < line.Length && (line[edge + outward] > limit || over[edge + outward] > LeastFlank))
        {
            edge += outward;
        }

        int bin = Math.Clamp(edge + outward, 0, line.Length - 1);
        while (Math.Abs(bin - edge) < WidestRim && (uint)(bin + outward) < line.Length
            && line[bin] - line[bin + outward] > RimFall)
        {
            bin += outward;
        }

        return bin;
    }
}
