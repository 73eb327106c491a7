using System.Numerics.Tensors;
using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>What rays beside the object read. A source that drifted after the flats were taken leaves an offset there.</summary>
/// <param name="Offset">Their median.</param>
/// <param name="Threshold">The value above which a ray has surely met the object.</param>
internal readonly record struct AirLevel(float Offset, float Threshold)
{
    /// <summary>One part in this many of the detector is read at each end: for one level, and for a sloping one.</summary>
    private const int RimRatio = 50, SlopeRimRatio = 32;

    /// <summary>An end that reads over one part in this many of the peak is not in air.</summary>
    private const float PeakRatio = 10;

    /// <summary>The distance between the quartiles of a normal distribution, in deviations.</summary>
    private const float QuartileSpan = 1.349f;

    /// <summary>A shadow stands out of the air by this many deviations, and by this share of the peak.</summary>
    private const float ShadowDeviations = 5, ShadowShare = 0.04f;

    /// <summary>One level, from the rays at either end that miss the object, so it may reach an end in some views.</summary>
    public static AirLevel Of(ReadOnlySpan<float> sinogram, int bins)
    {
        int width = Math.Max(1, bins / RimRatio);
        float[] values = sinogram.ToArray();
        float peak = values.Max();
        float[] air = [.. Strip(values, bins, 0, width).Concat(Strip(values, bins, bins - width, width))
            .Where(value => value < peak / PeakRatio)
            .DefaultIfEmpty()
            .Order()];
        float offset = air[air.Length / 2], deviation = (air[air.Length * 3 / 4] - air[air.Length / 4]) / QuartileSpan;
        return new AirLevel(offset, offset + Math.Max(ShadowDeviations * deviation, ShadowShare * (peak - offset)));
    }

    /// <summary>
    /// A copy without the level of the air, which would pull every centroid towards the detector's middle. The level may slope
    /// from one end to the other, so the object must reach neither, unless <paramref name="inAir"/> names the only end to read.
    /// </summary>
    public static float[] Subtract(ReadOnlySpan<float> sinogram, int bins, (bool First, bool Last)? inAir = null)
    {
        float[] values = sinogram.ToArray();
        int width = Math.Max(2, bins / SlopeRimRatio);
        double left = Statistics.Median([.. Strip(values, bins, 0, width)]);
        double right = Statistics.Median([.. Strip(values, bins, bins - width, width)]);
        (left, right) = (inAir?.First == false ? right : left, inAir?.Last == false ? left : right);
        float[] line = [.. Enumerable.Range(0, bins)
            .Select(bin => (float)double.Lerp(left, right, (bin - (width - 1) / 2.0) / (bins - width)))];
        for (int row = 0; row < values.Length; row += bins)
        {
            TensorPrimitives.Subtract(values.AsSpan(row, bins), line, values.AsSpan(row, bins));
        }

        return values;
    }

    /// <summary>A run of bins, in every view.</summary>
    private static IEnumerable<float> Strip(float[] sinogram, int bins, int first, int width) =>
        Enumerable.Range(0, sinogram.Length / bins * width).Select(i => sinogram[i / width * bins + first + i % width]);
}
