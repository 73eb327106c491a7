namespace Tomolet;

/// <summary>A detector that is set to one side, so that a whole turn sees a wider field: half of it in each view.</summary>
internal static class OffsetDetector
{
    /// <summary>An axis within this share of the width from the middle is misaligned, and not offset.</summary>
    private const double MostMisalignment = 0.1;

    public static bool Is(ScanGeometry geometry) =>
        Math.Abs(geometry.Center - (geometry.Bins - 1) / 2.0) > MostMisalignment * geometry.Bins
        && new ViewSpacing(geometry.Angles, Math.Tau) is var spacing && spacing.Weights.Max() < Math.PI / 4
        && spacing.Gaps.Sum() <= ViewSpacing.MostDropped;

    /// <summary>
    /// Each bin's share of its line, or null unless the detector is offset. Where a line is measured from both its ends the
    /// shares add up to 1, and they fall smoothly to 0 at the near end, so that an error in the centre matters little.
    /// </summary>
    public static float[]? Shares(ScanGeometry geometry)
    {
        double toLast = geometry.Bins - 1 - geometry.Center, side = geometry.Center < toLast ? 1 : -1;
        double overlap = Math.Max(0.5, Math.Min(geometry.Center, toLast) + 0.5);
        return Is(geometry) ? [.. Enumerable.Range(0, geometry.Bins).Select(Share)] : null;

        float Share(int bin) => (float)(1 + double.SinPi(Math.Clamp(side * (bin - geometry.Center) / overlap, -1, 1) / 2)) / 2;
    }
}
