using System.Numerics.Tensors;
using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>
/// Tells counts and transmission from line integrals: air is the brightest part of a view, and not the darkest.
/// </summary>
internal static class RawCounts
{
    /// <summary>Air reads at least this share of a view's high values, and an object's shadow under the next.</summary>
    private const float LeastAirShare = 0.9f, MostShadowShare = 0.9f;

    /// <summary>The share of the views that must show both.</summary>
    private const double LeastViews = 0.6;

    /// <summary>How far transmission may read from 1 in air.</summary>
    private const float MostTransmissionError = 0.25f;

    /// <summary>Between views it changes by less than this factor; the path through a tilting plate changes by more.</summary>
    private const float MostSwing = 1.7f;

    /// <summary>No line integral is as large as this, nor a whole number as large as the next.</summary>
    private const float LeastCount = 1000, LeastWholeCount = 20;

    /// <summary>What air reads, near 1 for transmission; null if the values look like line integrals.</summary>
    public static float? FindOpenBeam(ReadOnlySpan<float> sinogram, int bins)
    {
        int views = sinogram.Length / bins, width = Math.Max(2, bins / 32);
        if (bins < 8 * width || TensorPrimitives.Min(sinogram) < -MostTransmissionError * TensorPrimitives.Max(sinogram))
        {
            return null;
        }

        List<float> levels = [];
        float[] buffer = new float[bins];
        for (int row = 0; row < sinogram.Length; row += bins)
        {
            // A round screen or a collimator leaves zeros, and a soft edge inside them.
            ReadOnlySpan<float> view = sinogram.Slice(row, bins), lit = view.Trim(0f);
            view = lit.Length < bins && lit.Length > bins / 2 ? lit[width..^width] : view;
            float air = Math.Max(TensorPrimitives.Average(view[..width]), TensorPrimitives.Average(view[^width..]));
            if (air > 0 && air > TensorPrimitives.Average(view))
            {
                Span<float> sorted = buffer.AsSpan(0, view.Length);
                view.CopyTo(sorted);
                if (air > LeastAirShare * Statistics.Quantile(sorted, 0.9)
                    && Statistics.Quantile(sorted, 0.03) < MostShadowShare * air)
                {
                    levels.Add(air);
                }
            }
        }

        if (levels.Count < LeastViews * views)
        {
            return null;
        }

        // The inside of a pipe that is wider than the detector is brightest at the ends too, but at no such level.
        float level = Statistics.Quantile([.. levels]);
        bool isCount = level > LeastCount || (level > LeastWholeCount && TensorPrimitives.IsIntegerAll(sinogram));
        isCount &= !(TensorPrimitives.Min(sinogram) < 0 && HasZeroEnd(sinogram, bins));
        bool isSteady = Statistics.Quantile([.. levels], 0.9) < MostSwing * Statistics.Quantile([.. levels], 0.1);
        return isCount || (IsTransmission(level) && isSteady && HasLevelEnd(sinogram, bins, width)
            && !HasZeroEnd(sinogram, bins) && !HasDarkOutline(sinogram, bins, 2 * width))
            ? level
            : null;
    }

    public static bool IsTransmission(float level) => Math.Abs(level - 1) < MostTransmissionError;

    /// <summary>
    /// An offset detector ends in the object's middle, which is level too and may read 1. But a view is steepest at the object's
    /// outline, and there it is close to what air reads: whether that is the darker of two unlike ends.
    /// </summary>
    private static bool HasDarkOutline(ReadOnlySpan<float> sinogram, int bins, int width)
    {
        const double MostDarkShare = 0.6;
        double weights = 0, steepest = 0;
        for (int row = 0; row < sinogram.Length; row += bins)
        {
            ReadOnlySpan<float> view = sinogram.Slice(row, bins);
            for (int bin = width; bin < bins; bin++)
            {
                double rise = view[bin] - view[bin - width], weight = rise * rise * rise * rise;
                (weights, steepest) = (weights + weight, steepest + weight * (view[bin] + view[bin - width]) / 2);
            }
        }

        (double dark, double bright) = MeanEnds(sinogram, bins);
        return dark < MostDarkShare * bright && steepest / weights < (dark + bright) / 2;
    }

    /// <summary>Whether an end reads zero, give or take its noise, as air does in line integrals.</summary>
    private static bool HasZeroEnd(ReadOnlySpan<float> sinogram, int bins)
    {
        const double MostZeroShare = 0.02;
        (double dark, double bright) = MeanEnds(sinogram, bins);
        return dark < MostZeroShare * bright && TensorPrimitives.Min(sinogram) <= 0;
    }

    private static (double Dark, double Bright) MeanEnds(ReadOnlySpan<float> sinogram, int bins)
    {
        double first = 0, last = 0, views = sinogram.Length / bins;
        for (int row = 0; row < sinogram.Length; row += bins)
        {
            (first, last) = (first + sinogram[row], last + sinogram[row + bins - 1]);
        }

        return (Math.Min(first, last) / views, Math.Max(first, last) / views);
    }

    /// <summary>Whether the mean view is flat at its brighter end, against how far it falls elsewhere.</summary>
    private static bool HasLevelEnd(ReadOnlySpan<float> sinogram, int bins, int width)
    {
        const float MostSlope = 0.02f;
        float[] sums = new float[bins];
        for (int row = 0; row < sinogram.Length; row += bins)
        {
            TensorPrimitives.Add(sums, sinogram.Slice(row, bins), sums);
        }

        sums.AsSpan(0, sums[0] < sums[^1] ? bins : 0).Reverse();
        float outer = sums.Take(width / 2).Average(), inner = sums.Skip(width / 2).Take(width / 2).Average();
        return Math.Abs(outer - inner) < MostSlope * (outer - sums.Min());
    }
}
