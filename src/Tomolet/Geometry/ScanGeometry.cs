using CommunityToolkit.HighPerformance;

namespace Tomolet;

/// <summary>Where the rays of a scan run. A sinogram holds one line integral for each ray, as <c>[view, bin]</c>.</summary>
public abstract class ScanGeometry
{
    /// <summary>The largest number of bins.</summary>
    internal const int MaxBins = 1 << 17;

    /// <summary>The largest number of values in one sinogram.</summary>
    internal const int MaxLength = 1 << 30;

    private protected ScanGeometry(Angles angles, int bins, double binSize, double? center)
    {
        ArgumentNullException.ThrowIfNull(angles);
        Angles = angles;
        Bins = Require.InRange(bins, 1, MaxBins, "The number of bins");
        BinSize = Require.Positive(binSize, "The bin size");
        Center = Require.InRange(center ?? (bins - 1) / 2.0, -MaxBins, 2 * MaxBins, "The centre");
        if ((long)Views * bins > MaxLength)
        {
            throw new ArgumentException(
                $"{Views} views of {bins} bins exceed the limit of {MaxLength} values in a sinogram.", nameof(bins));
        }
    }

    /// <summary>A scan with more bins at either end. The limits are for callers' scans, and this one may pass them.</summary>
    private protected ScanGeometry(ScanGeometry scan, int binsBefore, int binsAfter) =>
        (Angles, Bins, BinSize, Center) =
            (scan.Angles, binsBefore + scan.Bins + binsAfter, scan.BinSize, scan.Center + binsBefore);

    /// <summary>The angle of each view.</summary>
    public Angles Angles { get; }

    /// <summary>The number of views.</summary>
    public int Views => Angles.Count;

    /// <summary>The number of detector bins in a view.</summary>
    public int Bins { get; }

    /// <summary>The distance between neighbouring bins on the detector.</summary>
    public double BinSize { get; }

    /// <summary>The bin, counted from 0, on which the axis of rotation lands.</summary>
    public double Center { get; }

    /// <summary>The number of values in a sinogram.</summary>
    public int Length => Views * Bins;

    /// <summary>The distance between neighbouring rays where they pass the axis: the natural pixel size.</summary>
    public virtual double BinSizeAtAxis => BinSize;

    /// <summary>
    /// The directions in the frequency plane that the scan measures, in radians and modulo π: all but the widest missing range.
    /// The width is π if none is missing.
    /// </summary>
    public (double Start, double Width) FindVisibleWedge()
    {
        var visible = VisibleWedge.Of(this);
        return (visible.Start, visible.Width);
    }

    /// <summary>
    /// The bins that this scanner needs to see all of a grid: its diagonal and a margin, made odd so that a bin lies on the
    /// axis. For 256 pixels it gives the 367 of arXiv:2304.11599.
    /// </summary>
    /// <exception cref="ArgumentException">The grid does not fit the scanner.</exception>
    public int BinsToCover(ImageGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        CheckFits(grid);
        return int.CreateSaturating(2 * Math.Ceiling(BinsTo(grid.CornerRadius)) + 3);
    }

    /// <summary>Half the side of the widest square grid that fits the scanner.</summary>
    internal virtual double WidestHalfGrid => double.PositiveInfinity;

    /// <summary>How far from the axis the outermost ray passes.</summary>
    internal double FieldRadius => Math.Max(Math.Abs(Ray(0, -0.5).Offset), Math.Abs(Ray(0, Bins - 0.5).Offset));

    /// <summary>Whether a ray passes by a rectangle around the axis.</summary>
    internal bool Misses(double width, double height, int view, double bin)
    {
        (double angle, double offset) = Ray(view, bin);
        return 2 * Math.Abs(offset) > width * Math.Abs(Math.Cos(angle)) + height * Math.Abs(Math.Sin(angle));
    }

    /// <summary>The same scan with runs of bins joined. Those left over at the end are dropped.</summary>
    internal ScanGeometry Binned(int factor) =>
        With(bins: Bins / factor, binSize: BinSize * factor, center: (Center - (factor - 1) / 2.0) / factor);

    /// <summary>Refuses a grid that this scan cannot be reconstructed on.</summary>
    internal virtual void CheckFits(ImageGrid grid)
    {
        const double MostBinsInAPixel = 1024;
        if (Math.Max(grid.PixelSize / BinSizeAtAxis, BinSizeAtAxis / grid.PixelSize) > MostBinsInAPixel)
        {
            throw new ArgumentException(
                $"The pixel size {grid.PixelSize} and the bin size {BinSizeAtAxis} at the axis "
                + $"are over {MostBinsInAPixel} times apart; give both in one unit.",
                nameof(grid));
        }
    }

    /// <summary>Refuses an image and a sinogram that have the wrong shapes, or share memory.</summary>
    internal void RequireShapes(ReadOnlySpan2D<float> image, ImageGrid grid, ReadOnlySpan2D<float> sinogram)
    {
        Require.Shape(sinogram, Views, Bins, "The sinogram (views × bins)");
        Require.Shape(image, grid.Height, grid.Width, "The image");
        Require.Apart(image, sinogram, "The image and the sinogram");
    }

    /// <summary>The ray of one sinogram value: the points with <c>x·cos Angle + y·sin Angle = Offset</c>.</summary>
    internal abstract (double Angle, double Offset) Ray(int view, double bin);

    /// <summary>The angle γ from the central ray to a bin's ray.</summary>
    internal virtual double FanAngle(double bin) => 0;

    /// <summary>How many bins from the centre the ray lands that passes the axis at this distance.</summary>
    internal virtual double BinsTo(double offset) => offset / BinSize;

    /// <summary>The same scanner with other views, or with its detector sampled or centred otherwise.</summary>
    internal abstract ScanGeometry With(Angles? angles = null, int? bins = null, double? binSize = null, double? center = null);
}
