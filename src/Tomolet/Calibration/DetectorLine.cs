using System.Numerics;
using System.Runtime.CompilerServices;

namespace Tomolet.Calibration;

/// <summary>A line across a detector of some rows and bins, at right angles to the axis of rotation.</summary>
/// <param name="Rows">The rows of the detector.</param>
/// <param name="Bins">Its bins.</param>
/// <param name="Axis">Where the line meets the axis.</param>
/// <param name="Step">How far it goes for each bin of its length.</param>
internal readonly record struct DetectorLine(int Rows, int Bins, (double Row, double Bin) Axis, (double Row, double Bin) Step)
{
    /// <summary>The only row of a sinogram.</summary>
    public static DetectorLine Level(int bins, double center) => new(1, bins, (0, center), (0, 1));

    /// <summary>
    /// Reads many pictures at one place on the line; NaN off the detector. A quadratic spline blurs alike wherever it is read.
    /// Linear interpolation damps noise most half-way between bins, and would draw every match there.
    /// </summary>
    /// <param name="pictures">As <c>[row, bin, picture]</c>.</param>
    /// <param name="offset">The distance from the axis.</param>
    /// <param name="values">Receives a value for each picture.</param>
    public void Read(ReadOnlySpan<Vector<float>> pictures, double offset, Span<Vector<float>> values)
    {
        (double row, double bin) = (Axis.Row + offset * Step.Row, Axis.Bin + offset * Step.Bin);
        if (!(row >= 0 && row <= Rows - 1 && bin >= 0 && bin <= Bins - 1))
        {
            values.Fill(new(float.NaN));
            return;
        }

        Taps across = new(bin, Bins, values.Length), down = new(row, Rows, Bins * values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Rows == 1 ? across.Read(pictures, i)
                : down.Weights.Before * across.Read(pictures, i + down.Places.Before)
                    + down.Weights.At * across.Read(pictures, i + down.Places.At)
                    + down.Weights.After * across.Read(pictures, i + down.Places.After);
        }
    }

    private readonly struct Taps
    {
        public readonly (int Before, int At, int After) Places;
        public readonly (float Before, float At, float After) Weights;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Taps(double place, int count, int stride)
        {
            int nearest = double.ConvertToIntegerNative<int>(place + 0.5);
            float past = (float)(place - nearest);
            Places = (Math.Max(nearest - 1, 0) * stride, nearest * stride, Math.Min(nearest + 1, count - 1) * stride);
            Weights = ((0.5f - past) * (0.5f - past) / 2, 0.75f - past * past, (0.5f + past) * (0.5f + past) / 2);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Read(ReadOnlySpan<Vector<float>> values, int start) => Weights.Before * values[start + Places.Before]
            + Weights.At * values[start + Places.At] + Weights.After * values[start + Places.After];
    }
}
