using System.Numerics.Tensors;

namespace Tomolet.Vectorization;

/// <summary>Fills in the values of a view, and the views, that are missing.</summary>
internal static class Gaps
{
    /// <summary>Bridges each run of values that are not finite with a straight line, level at the detector's ends.</summary>
    /// <returns>The number of values that were filled in. A view without a finite value becomes zero.</returns>
    public static int Bridge(Span<float> view)
    {
        int filled = 0;
        for (int start = 0, end; start < view.Length; start = end + 1)
        {
            end = start;
            while (end < view.Length && !float.IsFinite(view[end]))
            {
                end++;
            }

            float before = start > 0 ? view[start - 1] : end < view.Length ? view[end] : 0;
            float after = end < view.Length ? view[end] : before;
            for (int bin = start; bin < end; bin++)
            {
                view[bin] = float.Lerp(before, after, (bin - start + 1f) / (end - start + 1));
            }

            filled += end - start;
        }

        return filled;
    }

    /// <summary>Bridges each run of views that have no measured value in the same way, bin by bin.</summary>
    /// <param name="sinogram">Its other views must be finite.</param>
    /// <param name="measured">Which values were measured; empty if all were.</param>
    /// <param name="bins">The length of a view.</param>
    public static void BridgeViews(Span<float> sinogram, ReadOnlySpan<bool> measured, int bins)
    {
        for (int start = 0, end; start < measured.Length; start = end + bins)
        {
            int next = measured[start..].IndexOf(true);
            end = next < 0 ? measured.Length : start + next / bins * bins;
            if (end - start == measured.Length)
            {
                return;
            }

            ReadOnlySpan<float> before = sinogram.Slice(start > 0 ? start - bins : end, bins);
            ReadOnlySpan<float> after = next < 0 ? before : sinogram.Slice(end, bins);
            for (int view = start; view < end; view += bins)
            {
                float share = (float)(view - start + bins) / (end - start + bins);
                TensorPrimitives.Lerp(before, after, share, sinogram.Slice(view, bins));
            }
        }
    }
}
