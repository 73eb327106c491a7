namespace Tomolet;

/// <summary>A parallel-beam scan: a point lands on bin <c>Center + (x·cos θ + y·sin θ)/BinSize</c>.</summary>
public sealed class ParallelGeometry : ScanGeometry
{
    /// <summary>Describes a parallel-beam scan.</summary>
    /// <param name="angles">The angle θ of each view.</param>
    /// <param name="bins">The number of detector bins.</param>
    /// <param name="binSize">The distance between bins, in any unit of length.</param>
    /// <param name="center">The bin on which the axis of rotation lands; by default the detector's middle.</param>
    public ParallelGeometry(Angles angles, int bins, double binSize = 1, double? center = null)
        : base(angles, bins, binSize, center)
    {
    }

    private ParallelGeometry(ParallelGeometry scan, int binsBefore, int binsAfter)
        : base(scan, binsBefore, binsAfter)
    {
    }

    /// <summary>The same rays, on a detector that goes on past both ends.</summary>
    internal ParallelGeometry Widened(int binsBefore, int binsAfter) => new(this, binsBefore, binsAfter);

    internal override (double Angle, double Offset) Ray(int view, double bin) => (Angles.Radians[view], (bin - Center) * BinSize);

    internal override ScanGeometry With(Angles? angles = null, int? bins = null, double? binSize = null, double? center = null) =>
        new ParallelGeometry(angles ?? Angles, bins ?? Bins, binSize ?? BinSize, center ?? Center);
}
