using System.Numerics.Tensors;
using Tomolet.Preprocessing;
using Tomolet.Vectorization;

namespace Tomolet.Calibration;

/// <summary>Follows a beam that fades or flickers, by what the air at the detector's ends reads in each view.</summary>
internal sealed class BeamDrift
{
    /// <summary>An end is one part in this many of the detector, and has at least the next number of bins.</summary>
    private const int EndRatio = 24, FewestBins = 4;

    /// <summary>
    /// Readings agree within this many deviations of their noise, plus this share of the largest line integral.
    /// </summary>
    private const float Deviations = 3.5f, Slack = 0.002f;

    /// <summary>A drift matters once it passes this share of the largest line integral, and this many times its noise.</summary>
    private const double LeastShare = 0.004, LeastLead = 2.5;

    /// <summary>
    /// Air alone is seen in at least this share of the views; and a steady level matters beyond the next share.
    /// </summary>
    private const double LeastViews = 0.5, LeastSteadyShare = 0.03;

    /// <summary>The flats were taken near some view's beam: the level comes this close to 0, as a share of its range.</summary>
    private const double MostDistance = 0.6;

    /// <summary>An object's shadow deepens inwards. Air does so by under this share of its level's changes.</summary>
    private const double MostSlope = 0.04;

    /// <summary>
    /// A level that is not this clear in nearly all views may be an object's, unless whole views follow it this far.
    /// </summary>
    private const double ClearLead = 5, NearlyAll = 0.95, LeastFollowing = 0.5;

    /// <summary>The share by which a fan, or what a plate holds, makes its paths miss their law.</summary>
    private const double MostPlateMisfit = 0.1;

    private BeamDrift(float[] levels) => Levels = levels;

    /// <summary>What air reads in each view.</summary>
    public float[] Levels { get; }

    /// <summary>The standard error of a level.</summary>
    public double Noise { get; private init; }

    /// <summary>Whether the levels are surely the beam's, and large enough to harm the image.</summary>
    public bool Matters { get; private init; }

    /// <summary>The share by which the beam is furthest from the flats.</summary>
    public double Size => Levels.Max(level => Math.Abs(1 - Math.Exp(-level)));

    /// <param name="sinograms">Line integrals of some rows, each as <c>[view, bin]</c>.</param>
    /// <param name="bins">The bins of a row.</param>
    /// <returns>Null if too few views show air.</returns>
    public static BeamDrift? Find(IReadOnlyList<float[]> sinograms, int bins)
    {
        int views = sinograms[0].Length / bins, half = Math.Max(FewestBins, bins / EndRatio) / 2;
        if (bins < 8 * half)
        {
            return null;
        }

        End[] ends = [.. sinograms.SelectMany(rows => new End[] { new(rows, bins, half, 1), new(rows, bins, half, -1) })];
        float peak = sinograms.Max(rows => TensorPrimitives.Max<float>(rows));
        float noise = ends.Min(end => end.Noise), tolerance = Deviations * noise + Slack * Math.Abs(peak);
        float[] levels = new float[views], slopes = new float[views];
        int seen = 0, readings = 0;
        for (int view = 0; view < views; view++)
        {
            // An object only adds, so air is the lowest end; and it is flat.
            float lowest = ends.Min(end => end.Levels[view]);
            End[] air = [.. ends.Where(end =>
                end.Levels[view] < lowest + 2 * tolerance && Math.Abs(end.Slopes[view]) < 2 * tolerance)];
            levels[view] = air is [] ? float.NaN : air.Average(end => end.Levels[view]);
            slopes[view] = air is [] ? 0 : air.Average(end => end.Slopes[view]);
            (seen, readings) = (seen + Math.Sign(air.Length), readings + air.Length);
        }

        if (seen < LeastViews * views)
        {
            return null;
        }

        int[] clear = [.. Enumerable.Range(0, views).Where(view => float.IsFinite(levels[view]))];
        Gaps.Bridge(levels);
        double error = noise / Math.Sqrt((double)readings / seen), mean = levels.Average();
        double spread = TensorPrimitives.StdDev<float>(levels), contrast = peak - mean;
        double slope =
            clear.Sum(view => slopes[view] * (levels[view] - mean)) / clear.Sum(view => Math.Pow(levels[view] - mean, 2));
        double slopeError = 2 * error / spread / Math.Sqrt(views);

        // The noise of the flats leaves a slope that is the same in all views, and so does not average out.
        bool drifts =
            ((spread > ClearLead * error && seen > NearlyAll * views) || Following(sinograms, bins, levels) > LeastFollowing)
            && spread > Math.Max(LeastShare * contrast, LeastLead * error)
            && levels.Min() < MostDistance * (levels.Max() - levels.Min())
            && Math.Abs(slope) < MostSlope + 2 * slopeError && slopes.Average() < MostSlope * spread + 2 * error;
        return new(levels)
        {
            Noise = error,
            Matters = drifts || mean < -Math.Max(LeastSteadyShare * contrast, LeastLead * error),
        };
    }

    /// <summary>Whether the levels are the paths through a plate that fills the detector: its thickness over a cosine.</summary>
    public bool IsPlate(double[] radians)
    {
        double[] inverses = [.. Levels.Select(level => 1.0 / level)];
        double[] misfit = LeastSquares.Residual(inverses, [.. radians.Select(Math.Cos)], [.. radians.Select(Math.Sin)]);
        return Levels.Min() > 0
            && TensorPrimitives.Norm<double>(misfit) < MostPlateMisfit * TensorPrimitives.Norm<double>(inverses);
    }

    /// <summary>How far the mean of a whole view rises with the level. A beam lifts all of it.</summary>
    private static double Following(IReadOnlyList<float[]> sinograms, int bins, float[] levels)
    {
        double mean = levels.Average();
        return levels.Select((level, view) =>
            (level - mean) * sinograms.Average(rows => TensorPrimitives.Average<float>(rows.AsSpan(view * bins, bins)))).Sum()
            / levels.Sum(level => (level - mean) * (level - mean));
    }

    /// <summary>The outermost bins on one side: their mean in each view, and how much more their inner half reads.</summary>
    private sealed class End
    {
        public End(float[] sinogram, int bins, int half, int inward)
        {
            int views = sinogram.Length / bins;
            (Levels, Slopes) = (new float[views], new float[views]);
            for (int view = 0; view < views; view++)
            {
                ReadOnlySpan<float> strip = sinogram.AsSpan(view * bins + (inward > 0 ? 0 : bins - 2 * half), 2 * half);
                float first = TensorPrimitives.Average(strip[..half]), second = TensorPrimitives.Average(strip[half..]);
                (Levels[view], Slopes[view]) = ((first + second) / 2, inward * (second - first));
            }

            // The slope ignores the beam, and its change from view to view has √8 times the noise of the level.
            Noise = views < 2 ? 0 : Statistics.Scatter([.. Slopes.Zip(Slopes.Skip(1), (a, b) => b - a)]) / MathF.Sqrt(8);
        }

        public float[] Levels { get; }

        public float[] Slopes { get; }

        public float Noise { get; }
    }
}
