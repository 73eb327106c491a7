using Tomolet.Calibration;
using Tomolet.Preprocessing;
using static System.FormattableString;

namespace Tomolet.Scans;

/// <summary>The checks of where the axis of rotation lies, and which way the scan turned about it.</summary>
internal static class AxisChecks
{
    /// <summary>A centre, or a tilt at the detector's edge, matters once it is off by this many bins.</summary>
    private const double LeastShift = 0.2, LeastTiltShift = 0.3;

    /// <summary>Off a cone's middle plane opposite rays only cross, so a tilt must be this many times as clear.</summary>
    private const double ConeLead = 1.35, ShortConeLead = 2.5;

    /// <summary>An error counts once it passes this many of its uncertainties.</summary>
    private const double LeastLead = 1.5;

    /// <summary>Within fewer bins of the detector's end, the ragged rim of a metal's trace outweighs the direction.</summary>
    private const double LeastOverlapWithMetal = 8;

    /// <summary>A stack of no more values is read whole by a quick check, whatever the method.</summary>
    private const long SmallStack = 1 << 22;

    /// <returns>Why the data cannot tell, if they cannot.</returns>
    public static string? Direction(Inspection scan)
    {
        bool isHidden = scan.Options.StarvedAbove is not null && scan.Sample.Center.Value is { } axis
            && Math.Min(axis, scan.Sample.Bins - 1 - axis) < LeastOverlapWithMetal;
        Estimate lead = isHidden
            ? Estimate.None("metal crosses the few rays that are seen twice")
            : RotationDirection.Find(scan.Sample.Geometry, scan.Sample.Planes[0]);
        if (lead.Value is > 1 and { } times)
        {
            bool isGiven = scan.Asked.Clockwise;
            string cause =
                Invariant($"The scan turned the other way: its views agree {times:G2} times better with the angles negated.");
            scan.Report(
                new("direction", times, "times better", cause, isGiven ? "leaving out --clockwise" : "--clockwise")
                {
                    IsCertain = times > 2.5,
                    IsOverruled = isGiven,
                },
                options => options with { Clockwise = true });
        }

        return lead.Doubt;
    }

    /// <summary>Checks the tilt and the centre, and returns the centre.</summary>
    public static Estimate Axis(Inspection scan)
    {
        Estimate center = Tilt(scan) ?? scan.Sample.Center;
        ScanGeometry given = scan.Sample.Geometry;
        if (center.Value is not { } found)
        {
            scan.Leave("center", "the centre", center.Doubt!);
            return center;
        }

        double shift = found - given.Center, rounded = Math.Round(found, 2);
        double least = Math.Max(LeastShift, LeastLead * center.Uncertainty);
        if (scan.Options.FindCenter != true && Math.Abs(shift) > least)
        {
            bool isOffset = OffsetDetector.Is(given.With(center: found)) && !OffsetDetector.Is(given);
            string cause = Invariant($"{(isOffset ? "The detector is offset: the" : "The")} axis is at bin {found:F2} ")
                + Invariant($"± {center.Uncertainty:F2}, and not at {given.Center:G6}.");
            scan.Report(
                new(isOffset ? "offset-detector" : "center", shift, "bins", cause, Invariant($"--center {rounded}"))
                {
                    Uncertainty = center.Uncertainty,
                    IsCertain = Math.Abs(shift) > 2 * least,
                    IsOverruled = scan.Asked.Center is not null || scan.Asked.FindCenter == false,
                },
                options => options with { Center = rounded });
        }

        return center;
    }

    /// <summary>Whether an offset detector sees the object's edge at its far end, and so all of it in a whole turn.</summary>
    public static bool IsCoveredByOffset(Inspection scan, ScanGeometry geometry) =>
        OffsetDetector.Is(geometry) && scan.Sample.Rows.All(row => !ViewMasses.IsCutOff(geometry, row));

    /// <returns>The centre that goes with a tilt that was found; else null.</returns>
    private static Estimate? Tilt(Inspection scan)
    {
        (IProjectionSource pictures, ScanOptions options) = scan.Request;
        bool isCheap = (long)pictures.Views * pictures.Rows * pictures.Bins <= SmallStack
            || options.Reconstruction.Method != Method.Fbp;
        if (pictures.Rows == 1 || options.TiltDegrees is not null || !options.Reconstruction.Measured.IsEmpty
            || !(scan.IsThorough || (isCheap && 2 * options.Slices!.Count >= pictures.Rows)))
        {
            return null;
        }

        (Estimate tilt, Estimate center) = TiltSearch.Find(scan.Request, scan.Cancellation);
        if (tilt.Value is not { } degrees)
        {
            scan.Leave("tilt", "the tilt", tilt.Doubt!);
            return null;
        }

        double axis = center.Value!.Value;
        double edge = Math.Max(pictures.Rows / 2.0, Math.Max(axis, pictures.Bins - axis)), rounded = Math.Round(degrees, 3);
        double least = Math.Max(double.RadiansToDegrees(LeastTiltShift / edge), LeastLead * tilt.Uncertainty);
        least *= !options.IsCone ? 1 : new ViewSampler(scan.Sample.Geometry).HasGaps ? ShortConeLead : ConeLead;
        if (Math.Abs(degrees) <= least)
        {
            return null;
        }

        string cause = Invariant($"The axis is tilted by {degrees:F2}° ± {tilt.Uncertainty:F2}° in the pictures.");
        scan.Report(
            new("tilt", degrees, "degrees", cause, Invariant($"--tilt {rounded}"))
            {
                Uncertainty = tilt.Uncertainty,
                IsCertain = Math.Abs(degrees) > 2 * least,
            },
            remedied => remedied with { TiltDegrees = rounded });

        // Level rows give the centre at full resolution.
        return scan.Sample.Center is { Value: not null } level ? level : center;
    }
}
