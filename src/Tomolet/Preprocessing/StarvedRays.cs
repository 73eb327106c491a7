using System.Numerics.Tensors;

namespace Tomolet.Preprocessing;

/// <summary>Finds the rays that metal has left with next to no photons.</summary>
internal static class StarvedRays
{
    /// <summary>A ray is starved beyond this share of the line integral of a single count: 22 counts of 30,000.</summary>
    public const float StarvedShare = 0.7f;

    /// <summary>The line integral of a single count on a 16-bit detector, for transmission that does not tell its own.</summary>
    public const float UsualCeiling = 11;

    /// <summary>Beside metal the line integral falls by this much within the rim. A thick object fades more slowly.</summary>
    private const float LeastFall = 2.5f;

    /// <summary>The natural logarithms of the open beams that a clipped line integral can stand for.</summary>
    private const float LeastCeiling = 4.5f, MostCeiling = 17;

    /// <summary>The line integral at which values were clipped, if runs of bins share their largest value.</summary>
    public static float? FindCeiling(ReadOnlySpan<float> sinogram)
    {
        float peak = TensorPrimitives.Max(sinogram);
        return peak is > LeastCeiling and < MostCeiling && sinogram.IndexOf([peak, peak, peak]) >= 0 ? peak : null;
    }

    /// <summary>Raises the counts that have no logarithm, or next to none, so that they read as starved.</summary>
    public static void Floor(
        Span<float> counts, ReadOnlySpan<float> flat, ReadOnlySpan<float> dark, float limit, ReadOnlySpan<bool> measured)
    {
        float least = MathF.Exp(-limit / StarvedShare);
        for (int bin = 0; bin < counts.Length; bin++)
        {
            float floor = MathF.BitIncrement(dark[bin] + least * (flat[bin] - dark[bin]));
            counts[bin] = measured.IsEmpty || measured[bin] ? Math.Max(counts[bin], floor) : counts[bin];
        }
    }

    /// <summary>How many rays of a sinogram are starved within steep sides, as behind metal.</summary>
    /// <param name="sinogram">Line integrals, as <c>[view, bin]</c>.</param>
    /// <param name="bins">The bins of a view.</param>
    /// <param name="limit">The line integral above which a ray is starved.</param>
    /// <param name="measured">The mask, or nothing. What is already masked does not count.</param>
    public static int Count(ReadOnlySpan<float> sinogram, int bins, float limit, ReadOnlySpan<bool> measured = default)
    {
        int steep = 0, all = 0;
        var shadows = new MetalShadows(bins, limit);
        for (int row = 0; row < sinogram.Length; row += bins)
        {
            ReadOnlySpan<float> view = sinogram.Slice(row, bins);
            if (NextRun(view, 0, limit) is null)
            {
                continue;
            }

            shadows.Measure(view);
            for (int from = 0; NextRun(view, from, limit) is var (start, end); from = end)
            {
                if ((measured.IsEmpty || measured[(row + start)..(row + end)].Contains(true))
                    && !IsDead(sinogram, bins, start, end, limit))
                {
                    (int first, int last) = shadows.Around(view, start);
                    float outside = Math.Max(view[first], view[last]);
                    steep += TensorPrimitives.Max(view[start..end]) - outside > LeastFall ? end - start : 0;
                    all += end - start;
                }
            }
        }

        // In a thick object at a low dose, noise alone makes a few sides steep.
        return 2 * steep > all ? all : 0;
    }

    private static (int Start, int End)? NextRun(ReadOnlySpan<float> view, int start, float limit)
    {
        while (start < view.Length && !(view[start] > limit))
        {
            start++;
        }

        int end = start;
        while (end < view.Length && view[end] > limit)
        {
            end++;
        }

        return end > start ? (start, end) : null;
    }

    /// <summary>A few bins that are dark in every view are the detector's fault.</summary>
    private static bool IsDead(ReadOnlySpan<float> sinogram, int bins, int start, int end, float limit)
    {
        for (int i = 0; i < sinogram.Length; i += bins)
        {
            if (end - start > 3 || sinogram[i + start] <= limit || sinogram[i + end - 1] <= limit)
            {
                return false;
            }
        }

        return true;
    }
}
