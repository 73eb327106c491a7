using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Tomolet.Calibration;

/// <summary>
/// Pairs of pictures whose rays run in opposite directions, so that each mirrors the other about the axis. A fan is regrouped to
/// get them, which hardly depends on where the axis is. Each pair has one lane of a vector; a ray that is unknown is NaN.
/// </summary>
internal sealed class RayPairs
{
    /// <summary>Half a turn without its end lacks the opposite view by one step, so views are extrapolated that far.</summary>
    private const double Reach = 1.6;

    private readonly Vector<float>[] _ours, _theirs;

    /// <param name="geometry">The scan of one row.</param>
    /// <param name="stack">Line integrals, as <c>[view, row, bin]</c>.</param>
    /// <param name="most">The most pairs to take.</param>
    /// <param name="withMean">
    /// Whether the last pair of a whole turn is its mean picture. Each point's shadow circles the axis, so that picture is its
    /// own opposite, even in a cone.
    /// </param>
    public RayPairs(ScanGeometry geometry, ReadOnlySpan<float> stack, int most, bool withMean = false)
    {
        var sampler = new ViewSampler(geometry);
        (Rows, Bins) = (stack.Length / geometry.Length, geometry.Bins);
        (IsWholeTurn, ViewStep) = (sampler.IsWholeTurn, sampler.Step);
        HasMean = withMean && IsWholeTurn && !sampler.HasGaps;
        double[] turns = ViewSampler.Turns(geometry);

        // The second half of a whole turn would repeat the pairs of the first.
        double reach = 0;
        double[] opposed = [.. sampler.Angles.Take(sampler.Angles.Count / (IsWholeTurn ? 2 : 1)).Where(IsOpposed)];
        if (!IsWholeTurn && opposed.Count(angle => IsSeenTwice(angle, Bins / 2)) < ViewMoments.Fewest)
        {
            // Extrapolation multiplies the noise, so it is a last resort.
            reach = Reach;
            opposed = [.. sampler.Angles.Where(IsOpposed)];
        }

        int directions = Math.Min(HasMean ? most - 1 : most, opposed.Length);
        Count = HasMean ? directions + 1 : directions;
        Vectors = (Count + Vector<float>.Count - 1) / Vector<float>.Count;
        (_ours, _theirs) = (Unknown(), Unknown());
        for (int pair = 0; pair < directions; pair++)
        {
            double angle = opposed[pair * opposed.Length / directions];
            Regroup(stack, sampler.Locate(angle, turns), Lanes(_ours)[pair..]);
            Regroup(stack, sampler.Locate(angle + Math.PI, turns, reach), Lanes(_theirs)[pair..]);
        }

        if (HasMean)
        {
            float[] mean = Mean(geometry, stack);
            Regroup(mean, [.. turns.Select(_ => default(ViewBlend))], Lanes(_ours)[directions..]);
            Regroup(mean, [.. turns.Select(_ => default(ViewBlend))], Lanes(_theirs)[directions..]);
        }

        bool IsOpposed(double angle) => IsSeenTwice(angle, Bins / 2)
            || (turns[0] != turns[^1] && (IsSeenTwice(angle, Bins / 4) || IsSeenTwice(angle, Bins * 3 / 4)));

        bool IsSeenTwice(double angle, int bin) => sampler.Locate(angle + Math.PI + turns[^(bin + 1)], reach) is not null
            && sampler.Locate(angle + turns[bin]) is not null;
    }

    public int Rows { get; }

    public int Bins { get; }

    public int Count { get; }

    public bool IsEmpty => Count == 0;

    /// <summary>How many vectors hold a value of each pair.</summary>
    public int Vectors { get; }

    public bool IsWholeTurn { get; }

    public bool HasMean { get; }

    /// <summary>The usual gap between views, in radians.</summary>
    public double ViewStep { get; }

    public static Span<float> Lanes(Span<Vector<float>> vectors) => MemoryMarshal.Cast<Vector<float>, float>(vectors);

    /// <summary>Which of some runs of directions a pair lies in. The mean picture has one more to itself.</summary>
    public int Sector(int pair, int sectors) => HasMean && pair == Count - 1 ? sectors
        : IsWholeTurn ? pair * sectors / Count
        : pair * 2 * sectors / Count % sectors;

    /// <summary>How many rays to each side of an axis at this bin have their opposite on the detector.</summary>
    public int Overlap(double center) => Math.Clamp((int)(Math.Min(center, Bins - 1 - center) + 0.5), 0, Bins / 2);

    /// <summary>Reads the rays along a line, and their opposites, as <c>[ray, pair]</c>.</summary>
    /// <returns>The number of vectors that each of the two received.</returns>
    public int Read(DetectorLine line, int overlap, int stride, Span<Vector<float>> ours, Span<Vector<float>> theirs)
    {
        int length = 0;
        for (int ray = -overlap; ray < overlap; ray += stride, length += Vectors)
        {
            line.Read(_ours, ray + 0.5, ours.Slice(length, Vectors));
            line.Read(_theirs, -ray - 0.5, theirs.Slice(length, Vectors));
        }

        return length;
    }

    /// <summary>
    /// Averages each pixel with its neighbours, in the ratio 1 : 2 : 1. Without that, the noise that is left after reading
    /// between the rows depends on the place, and draws a match away from the tilt at which whole rows are read.
    /// </summary>
    public void Blur()
    {
        foreach (Vector<float>[] pictures in (Vector<float>[][])[_ours, _theirs])
        {
            for (int row = 0, length = Bins * Vectors; row < Rows; row++)
            {
                Blur(Lanes(pictures.AsSpan(row * length, length)), Vectors * Vector<float>.Count);
            }

            Blur(Lanes(pictures), Bins * Vectors * Vector<float>.Count);
        }
    }

    private static void Blur(Span<float> values, int step)
    {
        if (values.Length > 2 * step)
        {
            float[] sums = new float[values.Length - step];
            TensorPrimitives.Add(values[..^step], values[step..], sums);
            TensorPrimitives.AddMultiply(sums.AsSpan(..^step), sums.AsSpan(step..), 0.25f, values[step..^step]);
        }
    }

    private static float[] Mean(ScanGeometry geometry, ReadOnlySpan<float> stack)
    {
        float[] mean = new float[stack.Length / geometry.Views];
        foreach ((int view, double range) in new ViewSpacing(geometry.Angles, Math.Tau).Weights.Index())
        {
            TensorPrimitives.MultiplyAdd(stack.Slice(view * mean.Length, mean.Length), (float)(range / Math.Tau), mean, mean);
        }

        return mean;
    }

    private Vector<float>[] Unknown() => [.. Enumerable.Repeat(new Vector<float>(float.NaN), Rows * Bins * Vectors)];

    private void Regroup(ReadOnlySpan<float> stack, ViewBlend?[] views, Span<float> lane)
    {
        int frame = Rows * Bins, stride = Vectors * Vector<float>.Count;
        for (int pixel = 0; pixel < frame;)
        {
            foreach (ViewBlend? view in views)
            {
                lane[pixel * stride] = view?.Read(stack, frame, pixel) ?? float.NaN;
                pixel++;
            }
        }
    }
}
