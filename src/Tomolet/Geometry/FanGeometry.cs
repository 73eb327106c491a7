namespace Tomolet;

/// <summary>
/// A fan-beam scan: the source is at <c>SourceOrigin·(sin θ, −cos θ)</c>, and bins run along <c>(cos θ, sin θ)</c>.
/// A detector that is offset sideways has a <see cref="ScanGeometry.Center"/> away from its middle.
/// </summary>
public sealed class FanGeometry : ScanGeometry
{
    /// <summary>A ray at right angles to the central one would never meet a flat detector.</summary>
    private const double WidestDegrees = 89;

    /// <summary>Describes a fan-beam scan, with all lengths in one unit.</summary>
    /// <param name="angles">The angle θ of each view.</param>
    /// <param name="bins">The number of detector bins.</param>
    /// <param name="binSize">The distance between bins on the detector; along the arc for a curved one.</param>
    /// <param name="sourceOrigin">The distance from the source to the axis of rotation.</param>
    /// <param name="sourceDetector">The distance from the source to the detector.</param>
    /// <param name="center">The bin that the ray through the axis meets; by default the detector's middle.</param>
    /// <param name="detector">The detector's shape.</param>
    public FanGeometry(
        Angles angles,
        int bins,
        double binSize,
        double sourceOrigin,
        double sourceDetector,
        double? center = null,
        DetectorShape detector = default)
        : base(angles, bins, binSize, center)
    {
        SourceOrigin = Require.Positive(sourceOrigin, "The distance from source to axis");
        SourceDetector = Require.Positive(sourceDetector, "The distance from source to detector");
        Detector = Require.Defined(detector, "The detector's shape");
        RequireDetectorBeyondAxis(sourceOrigin, sourceDetector);
        double widest = double.RadiansToDegrees(Math.Max(Math.Abs(FanAngle(0)), Math.Abs(FanAngle(bins - 1))));
        if (widest >= WidestDegrees)
        {
            throw new ArgumentException(
                $"{bins} bins of {binSize}, {sourceDetector} from the source, reach {widest:f0}° from the central ray; "
                + "give both lengths in one unit.",
                nameof(binSize));
        }
    }

    /// <summary>The distance from the source to the axis of rotation.</summary>
    public double SourceOrigin { get; }

    /// <summary>The distance from the source to the detector.</summary>
    public double SourceDetector { get; }

    /// <summary>The detector's shape.</summary>
    public DetectorShape Detector { get; }

    /// <inheritdoc/>
    public override double BinSizeAtAxis => BinSize * SourceOrigin / SourceDetector;

    /// <summary>Just under 1/√2 of the way to the source, so that the corners stay clear of its orbit.</summary>
    internal override double WidestHalfGrid => 0.7 * SourceOrigin;

    internal static void RequireDetectorBeyondAxis(double sourceOrigin, double sourceDetector)
    {
        if (sourceDetector < sourceOrigin)
        {
            throw new ArgumentException(
                $"The detector, {sourceDetector} from the source, lies before the axis, {sourceOrigin} from the source; "
                + "measure both distances from the source.",
                nameof(sourceDetector));
        }
    }

    internal override double FanAngle(double bin)
    {
        double along = (bin - Center) * BinSize / SourceDetector;
        return Detector == DetectorShape.Curved ? along : Math.Atan(along);
    }

    internal override (double Angle, double Offset) Ray(int view, double bin)
    {
        double gamma = FanAngle(bin);
        return (Angles.Radians[view] - gamma, SourceOrigin * Math.Sin(gamma));
    }

    internal override double BinsTo(double offset)
    {
        double gamma = Math.Asin(offset / SourceOrigin);
        return (Detector == DetectorShape.Curved ? gamma : Math.Tan(gamma)) * SourceDetector / BinSize;
    }

    internal override void CheckFits(ImageGrid grid)
    {
        base.CheckFits(grid);
        if (SourceOrigin <= grid.CornerRadius)
        {
            throw new ArgumentException(
                $"The source, {SourceOrigin} from the axis, passes inside the image, "
                + $"whose {grid.Width} × {grid.Height} pixels of {grid.PixelSize:g6} "
                + $"reach {grid.CornerRadius:g6} from it; make the image smaller, or check the units.",
                nameof(grid));
        }
    }

    internal override ScanGeometry With(Angles? angles = null, int? bins = null, double? binSize = null, double? center = null) =>
        new FanGeometry(
            angles ?? Angles, bins ?? Bins, binSize ?? BinSize, SourceOrigin, SourceDetector, center ?? Center, Detector);
}

/// <summary>The shape of a fan-beam detector.</summary>
public enum DetectorShape
{
    /// <summary>A straight line, at right angles to the central ray.</summary>
    Flat = 0,

    /// <summary>An arc around the source, so that bins are equal angles apart.</summary>
    Curved = 1,
}
