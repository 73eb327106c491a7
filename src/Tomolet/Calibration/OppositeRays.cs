using System.Numerics.Tensors;
using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>Finds the centre for which rays that were measured from both ends agree.</summary>
/// <param name="Center">The centre, or why there is none.</param>
/// <param name="Mismatch">How much of their detail differs at the best centre; unrelated rays give 1.</param>
internal sealed record OppositeRays(Estimate Center, double Mismatch)
{
    private const int CoarseViews = 16, MostCoarseSteps = 256, CoarseRays = 64, SmoothingPasses = 3, NewtonSteps = 2;

    /// <summary>The fine search takes a view for this many bins, so that its cost stays a small share of a solve's.</summary>
    private const int BinsForEachView = 6, FewestViews = 24, MostViews = 128;

    /// <summary>The share of the detector, at each end, where so few rays overlap that a match must be twice as good.</summary>
    private const double Rim = 0.08;

    /// <summary>The bins, at each end, where too few rays overlap to search.</summary>
    private const double LeastOverlap = 1.5;

    /// <summary>The largest mismatch of whole values that is a match.</summary>
    private const double WorstMatch = 0.1;

    /// <summary>How many times worse than the best centre any rival must match.</summary>
    private const double LeastLead = 2;

    /// <summary>Rays with less than this share of the sinogram's variance are air.</summary>
    private const double LeastVarianceShare = 1e-3;

    /// <summary>What sampling sharp edges leaves uncertain, in bins: over a whole turn, and with few opposite views.</summary>
    private const double WholeTurnError = 0.1, SeamError = 0.25;

    /// <summary>With few, it is also this share of how far the rim of the field moves from one view to the next.</summary>
    private const double SeamShare = 0.05;

    /// <summary>Where their detail is all noise, its uneven strength can draw the match this many bins away.</summary>
    private const double NoisePull = 2.5;

    /// <returns>Null if the scan has no opposite rays.</returns>
    public static OppositeRays? Match(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        int bins = geometry.Bins;
        float[] values = Scaled(sinogram);
        if (Search(geometry, values) is not { } rough)
        {
            return null;
        }

        if (rough.Value is null && new ViewSampler(geometry).IsWholeTurn && WithoutMeanView(values, bins) is var moving
            && Search(geometry, moving) is { Value: not null } unstriped)
        {
            // Stripes have no opposite, and can outweigh what little an offset detector sees twice.
            (values, rough) = (moving, unstriped);
        }

        if (rough.Value is not { } start)
        {
            return new(rough, 1);
        }

        // For an offset detector a rough centre is far better than none.
        OppositeRays fine = Refine(geometry, values, start, CoarseStep(bins));
        return fine.Center.Value is null && OffsetDetector.Is(geometry.With(center: start)) ? fine with { Center = rough } : fine;
    }

    /// <summary>
    /// The mismatch of a whole turn near a known centre, in its detail and in its smoothed values. Only what changes from view
    /// to view counts.
    /// </summary>
    public static (double Detail, double Broad) MismatchNear(ScanGeometry geometry, ReadOnlySpan<float> sinogram, double center)
    {
        float[] moving = WithoutMeanView(Scaled(sinogram), geometry.Bins);
        var (difference, variance) = FineMatch(geometry, Smooth(moving, geometry.Bins), center).Compare(center);
        return (Refine(geometry, moving, center, step: 1).Mismatch, variance > 0 ? difference / variance : 1);
    }

    private static double CoarseStep(int bins) => Math.Max(0.75, (double)bins / MostCoarseSteps);

    private static RowMatch FineMatch(ScanGeometry geometry, float[] sinogram, double center) => new(
        geometry.With(center: center), sinogram, Math.Clamp(geometry.Bins / BinsForEachView, FewestViews, MostViews));

    /// <summary>A copy whose squares neither overflow nor vanish in single precision.</summary>
    private static float[] Scaled(ReadOnlySpan<float> sinogram)
    {
        float[] scaled = new float[sinogram.Length];
        TensorPrimitives.Divide(sinogram, Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude(sinogram)), float.Epsilon), scaled);
        return scaled;
    }

    private static float[] WithoutMeanView(float[] sinogram, int bins)
    {
        float[] sums = new float[bins];
        for (int row = 0; row < sinogram.Length; row += bins)
        {
            TensorPrimitives.Add(sums, sinogram.AsSpan(row, bins), sums);
        }

        float[] moving = new float[sinogram.Length];
        TensorPrimitives.Divide(sums, sinogram.Length / bins, sums);
        for (int row = 0; row < sinogram.Length; row += bins)
        {
            TensorPrimitives.Subtract(sinogram.AsSpan(row, bins), sums, moving.AsSpan(row, bins));
        }

        return moving;
    }

    private static float[] Smooth(ReadOnlySpan<float> sinogram, int bins)
    {
        float[] smooth = sinogram.ToArray(), sums = new float[bins - 1];
        for (int line = 0; line < smooth.Length / bins * SmoothingPasses; line++)
        {
            Span<float> view = smooth.AsSpan(line / SmoothingPasses * bins, bins);
            TensorPrimitives.Add(view[..^1], view[1..], sums);
            TensorPrimitives.AddMultiply(sums.AsSpan(..^1), sums.AsSpan(1..), 0.25f, view[1..^1]);
        }

        return smooth;
    }

    private static Estimate? Search(ScanGeometry geometry, float[] sinogram)
    {
        int bins = geometry.Bins;
        float[] smooth = Smooth(sinogram, bins);
        var few = new RowMatch(geometry, smooth, CoarseViews);
        if (few.Pairs.IsEmpty)
        {
            return null;
        }

        double step = CoarseStep(bins), rim = Rim * (bins - 1), first = few.Pairs.IsWholeTurn ? Math.Min(rim, LeastOverlap) : rim;
        double floor = LeastVarianceShare * Math.Pow(TensorPrimitives.StdDev<float>(smooth), 2);
        (double Center, double Mismatch)[] tried =
            [.. Enumerable.Range(0, (int)((bins - 1 - 2 * first) / step) + 1).Select(i => Try(first + i * step))];
        var best = tried.MinBy(match => match.Mismatch * (IsInRim(match.Center) ? LeastLead : 1));
        if (best == tried[0] || best == tried[^1] || best.Mismatch > WorstMatch)
        {
            return Estimate.None($"opposite views match at no centre between bins {first:F0} and {bins - 1 - first:F0}");
        }

        double valley = step * Math.Max(1, tried.Count(match => match.Mismatch < LeastLead * best.Mismatch) / 2.0);

        // A rival lies over a tenth of the detector away, and at least two bins.
        return tried.Any(match => Math.Abs(match.Center - best.Center) > Math.Max(2, bins / 10.0)
            && (IsInRim(best.Center) || !IsInRim(match.Center)) && match.Mismatch < LeastLead * best.Mismatch)
            ? Estimate.None("opposite views match about as well at several centres")
            : Estimate.Of(best.Center, valley);

        bool IsInRim(double center) => Math.Min(center, bins - 1 - center) < rim;

        // The difference counts against the variance, so that matching air with air earns nothing.
        (double, double) Try(double center)
        {
            var (difference, variance) = few.Compare(center, CoarseRays);
            return (center, variance > floor ? difference / variance : 1);
        }
    }

    private static OppositeRays Refine(ScanGeometry geometry, float[] sinogram, double center, double step)
    {
        const double Probe = 0.5;
        RowMatch match = FineMatch(geometry, sinogram, center);
        (RayPairs pairs, int bins, int reach) = (match.Pairs, geometry.Bins, (int)Math.Ceiling(step));
        center = Enumerable.Range(-reach, 2 * reach + 1).Select(shift => center + shift).MinBy(match.Mismatch);
        (double error, double mismatch) = (double.NaN, 1);
        for (int round = 0; round < NewtonSteps; round++)
        {
            (Valley valley, mismatch) = match.CompareAround(center, Probe);
            (center, error) = (center + Probe * Math.Clamp(valley.Bottom, -2, 2), Probe * valley.Uncertainty);
        }

        double seamError = Math.Max(SeamError, SeamShare * pairs.ViewStep * bins / 2);
        seamError = Math.Max(seamError, NoisePull * mismatch);
        double uncertainty = double.Hypot(error, pairs.IsWholeTurn ? WholeTurnError : seamError);
        return new(
            uncertainty <= RotationAxis.Tolerance(bins)
                ? Estimate.Of(center, uncertainty)
                : Estimate.None("opposite views have too little detail to match"),
            mismatch);
    }
}
