using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>
/// Tells whether a fan-beam scan turned against its angles. A parallel one cannot tell: its image would only be mirrored.
/// </summary>
internal static class RotationDirection
{
    /// <summary>How many times better one direction must fit: a whole turn's pairs, a seam's, and the moments.</summary>
    private const double WholeTurnLead = 1.3, SeamLead = 4, MomentLead = 2;

    /// <summary>A misfit that sampling alone can leave: of the detail in opposite rays, and of a moment.</summary>
    private const double LeastMismatch = 0.005, LeastMomentMisfit = 5e-4;

    /// <summary>The same two for smoothed values, which decide where an offset detector sees little detail twice.</summary>
    private const double BroadLead = 1.5, LeastBroadMismatch = 5e-4;

    /// <summary>Over a shorter arc, in radians, hardening can mimic what the wrong direction does to the moments.</summary>
    private const double ShortestArc = 1.2;

    public static ScanGeometry Reverse(ScanGeometry geometry) => geometry.With(angles: Reverse(geometry.Angles));

    public static Angles Reverse(Angles angles) => Angles.FromRadians([.. angles.Radians.ToArray().Select(angle => -angle)]);

    /// <summary>
    /// How many times better the reversed angles fit: above 1 if the scan turned the other way, and below 1 if it did not.
    /// </summary>
    public static Estimate Find(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        if (geometry is not FanGeometry)
        {
            return Estimate.None("in a parallel beam the other direction only mirrors the image");
        }

        if (geometry.Bins < ViewMoments.Fewest)
        {
            return Estimate.None("the sinogram is too narrow");
        }

        double? lead = new ViewSampler(geometry).IsWholeTurn
            ? ByWholeTurn(geometry, sinogram)
            : BySeam(geometry, sinogram) ?? ByMoments(geometry, sinogram);
        return lead is null ? Estimate.None("both directions fit the views about as well") : Estimate.Of(lead.Value, 0);
    }

    /// <summary>Both directions pair the same bins, so they are judged at one centre, whichever of them finds it.</summary>
    private static double? ByWholeTurn(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        ScanGeometry reversed = Reverse(geometry);
        if ((OppositeRays.Match(geometry, sinogram)?.Center.Value ?? OppositeRays.Match(reversed, sinogram)?.Center.Value)
            is not { } center)
        {
            return null;
        }

        var given = OppositeRays.MismatchNear(geometry, sinogram, center);
        var other = OppositeRays.MismatchNear(reversed, sinogram, center);
        return OffsetDetector.Is(geometry.With(center: center))
            && Decide(given.Broad, other.Broad, LeastBroadMismatch, BroadLead) is { } lead
                ? lead
                : Decide(given.Detail, other.Detail, LeastMismatch, WholeTurnLead);
    }

    private static double? BySeam(ScanGeometry geometry, ReadOnlySpan<float> sinogram) =>
        (OppositeRays.Match(geometry, sinogram), OppositeRays.Match(Reverse(geometry), sinogram)) is ({ } given, { } other)
        && Decide(given.Mismatch, other.Mismatch, LeastMismatch, SeamLead) is { } lead
        && (lead > 1 ? other : given).Center.Value is not null && Math.Max(given.Mismatch, other.Mismatch) < 1
            ? lead
            : null;

    private static double? ByMoments(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        if (Detector.LooksCutOff(sinogram, geometry.Bins))
        {
            return null;
        }

        float[] values = AirLevel.Subtract(sinogram, geometry.Bins);
        (ViewMoments[] ahead, ViewMoments[] back) = (ViewMoments.Of(geometry, values), ViewMoments.Of(Reverse(geometry), values));
        return Math.Min(ahead.Length, back.Length) >= ViewMoments.Fewest
            && ahead.Length * new ViewSampler(geometry).Step > ShortestArc
                ? Decide(Misfit(ahead), Misfit(back), floor: 0, MomentLead)
                : null;
    }

    /// <summary>
    /// In a consistent scan the mass is constant, its centroid swings once a turn, and its spread twice. This is a geometric mean
    /// of their misfits. The centroid's counts double: the wrong direction shows there in any object that is not round.
    /// </summary>
    private static double Misfit(ViewMoments[] views)
    {
        double radius = views.Average(view => view.Radius);
        double mass = LeastMomentMisfit + ViewMoments.MassVariation(views);
        double centroid = LeastMomentMisfit + ViewMoments.FitSinusoid(views, view => view.Centroid / radius).Misfit;
        double spread = LeastMomentMisfit + ViewMoments.FitSinusoid(views, view => Math.Pow(view.Radius / radius, 2), 2).Misfit;
        return Math.Sqrt(centroid * Math.Sqrt(mass * spread));
    }

    private static double? Decide(double given, double reversed, double floor, double lead)
    {
        double ratio = (given + floor / lead) / (reversed + floor / lead);
        return ratio > lead || ratio < 1 / lead ? ratio : null;
    }
}
