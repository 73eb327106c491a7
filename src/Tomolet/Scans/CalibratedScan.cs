using Tomolet.Projection;

namespace Tomolet.Scans;

/// <summary>A scan with its geometry, corrections and priors settled. <see cref="ScanPipeline"/> describes the members.</summary>
internal sealed record CalibratedScan(
    ScanOptions Options, SlicePreparer Preparer, VolumeGrid Volume, ReconstructionOptions Method)
{
    /// <summary>A cone is calibrated on this many rows on each side of the source's plane.</summary>
    private const int LevelRows = 2;

    public ScanGeometry? Geometry { get; private init; }

    public SliceProblem? Problem { get; private init; }

    public ConeGeometry? Cone { get; private init; }

    /// <summary>Null if each slice is solved alone.</summary>
    public SlabSolver? Slabs { get; private init; }

    public static CalibratedScan OfStack(ScanRequest request, Action<ScanWarning> warn, CancellationToken cancellation)
    {
        (IProjectionSource source, ScanOptions options) = request;
        SlicePreparer preparer = PreparerOf(source, options);
        var calibrator = new Calibrator(preparer, options.Slices!, warn, cancellation);
        ScanGeometry geometry = Correct(RowGeometry(options, source.Bins), options, preparer, calibrator);

        ImageGrid grid = SliceGrid(options, geometry);
        ScanGeometry prepared = preparer.Apply(geometry);

        // A support takes a byte for each pixel, before the whole need is known.
        MemoryCheck.Require(grid.Length, "lower --size", options.MemoryLimit);
        ReadOnlyMemory<bool> support =
            options.FindSupport ? calibrator.FindDisc(prepared).ToMask(grid) : options.Reconstruction.Support;
        ReconstructionOptions method = AddPriors(options, support, prepared, preparer, calibrator);
        WarnOfPadding(options, geometry, warn);
        double radius = method.Method == Tomolet.Method.Fbp ? 0 : calibrator.FindRadius(prepared, grid, !support.IsEmpty);
        var problem = new SliceProblem(prepared, grid, method with { ObjectRadius = radius });

        // Rows are not binned.
        double row = geometry.BinSizeAtAxis * (options.RowSize / geometry.BinSize ?? 1);
        var volume = new VolumeGrid(grid.Width, grid.Height, source.Rows, new Vector3D(grid.PixelSize, grid.PixelSize, row));
        return new CalibratedScan(options with { Center = geometry.Center }, preparer, volume, problem.Options)
        {
            Geometry = geometry,
            Problem = problem,
            Slabs = options.AcrossSlices ? new StackSlabs(problem, source.Rows, new StackReader(preparer, binning: 1)) : null,
        };
    }

    public static CalibratedScan OfCone(ScanRequest request, Action<ScanWarning> warn, CancellationToken cancellation)
    {
        (IProjectionSource source, ScanOptions options) = request;
        SlicePreparer preparer = PreparerOf(source, options);
        VolumeGrid volume = options.CreateVolumeGrid(options.CreateConeGeometry(source.Rows, source.Bins));
        CheckSupport(options.Reconstruction.Support.Span, volume);
        ReconstructionOptions method = options.Reconstruction with { Measured = preparer.Mask() };
        preparer.Hardening = options.BeamHardening ?? 0;
        if (options.FindCenter == true || options.FindBeamHardening || options.FindSupport || options.FindMaterial
            || options.Stripes)
        {
            (options, method) = CalibrateMiddle(request, volume, preparer, warn, cancellation);
        }

        options = options.Vectors.IsEmpty ? options with { Center = options.Center ?? (source.Bins - 1) / 2.0 } : options;
        ConeGeometry all = options.CreateConeGeometry(source.Rows, source.Bins);
        var cone = new ConeGeometry([.. options.Views!.Select(view => all.Poses[view])], all.Rows, all.Bins);

        // Slabs would hide these faults, and the messages are to count views as the source does.
        FaceView.Of(all, volume);
        cone.CheckFits(volume);
        (ConeGeometry prepared, StackReader reader) = (preparer.Apply(cone), new StackReader(preparer, options.Binning));
        (method with { Measured = default, Support = default }).Validate(Reconstruction.ConeParts.ShapeOf(prepared, volume));
        return new CalibratedScan(options, preparer, volume, method)
        {
            Cone = cone,
            Slabs = method.Method == Tomolet.Method.Fbp
                ? new FdkSlabs(prepared, volume, reader, method)
                : new ConeSlabs(prepared, volume, reader, method),
        };
    }

    /// <summary>Estimates what a circular cone leaves open from its middle plane, which is a fan.</summary>
    private static (ScanOptions Options, ReconstructionOptions Method) CalibrateMiddle(
        ScanRequest request, VolumeGrid volume, SlicePreparer preparer, Action<ScanWarning> warn, CancellationToken cancellation)
    {
        (IProjectionSource source, ScanOptions options) = request;
        bool levels = options.TiltDegrees is not (null or 0) && options.Reconstruction.Measured.IsEmpty;
        SlicePreparer middle = levels ? PreparerOf(new LevelledSource(source, options), options) : preparer;
        int row = (int)Math.Clamp(Math.Round(options.CenterRow ?? (source.Rows - 1) / 2.0), 0, source.Rows - 1);
        Band rows = new Band(row, row + 1).Widen(LevelRows).Within(source.Rows);
        var calibrator = new Calibrator(middle, [.. Enumerable.Range(rows.First, rows.Count)], warn, cancellation);
        ScanGeometry fan = Correct(RowGeometry(options, source.Bins), options, middle, calibrator), binned = middle.Apply(fan);
        ReadOnlyMemory<bool> support =
            options.FindSupport ? Cylinder(calibrator.FindDisc(binned), volume) : options.Reconstruction.Support;
        ReconstructionOptions method = AddPriors(options, support, binned, middle, calibrator);
        (preparer.Hardening, preparer.Material, preparer.Axis) = (middle.Hardening, middle.Material, fan);
        return (options with { Center = fan.Center }, method);
    }

    public static ImageGrid SliceGrid(ScanOptions options, ScanGeometry geometry)
    {
        int size = options.Size ?? geometry.Bins / options.Binning;
        return new ImageGrid(size, size, options.PixelSize ?? options.Binning * geometry.BinSizeAtAxis);
    }

    public static SlicePreparer PreparerOf(IProjectionSource source, ScanOptions options) =>
        new(new SinogramReader(source, options.Views!, options), options)
        {
            Axis = options.Stripes && options.Vectors.IsEmpty ? RowGeometry(options, source.Bins) : null,
        };

    public static ScanGeometry RowGeometry(ScanOptions options, int bins) =>
        (options with { Angles = Angles.FromRadians([.. options.Views!.Select(view => options.Angles!.Radians[view])]) })
        .CreateGeometry(bins);

    /// <summary>Padding ends the object near the detector, which both of these deny.</summary>
    private static void WarnOfPadding(ScanOptions options, ScanGeometry geometry, Action<ScanWarning> warn)
    {
        if (options.Pad && OffsetDetector.Is(geometry))
        {
            warn(new("pad", "The detector is offset, so --pad makes up values that the opposite views measure; leave it out."));
        }
        else if (options is { Pad: true, Reconstruction: { Method: not Tomolet.Method.Fbp, Support.IsEmpty: false } })
        {
            warn(new("pad", "--pad ends the object near the detector; leave it out if the support goes on, as a plate's does."));
        }
    }

    /// <summary>Sets the preparer's beam hardening, and returns the geometry with its centre.</summary>
    private static ScanGeometry Correct(ScanGeometry geometry, ScanOptions options, SlicePreparer preparer, Calibrator calibrator)
    {
        geometry = options.FindCenter == true ? calibrator.FindCenter(geometry) : geometry;
        preparer.Axis = geometry;
        preparer.Hardening = options.FindBeamHardening ? calibrator.FindHardening(geometry) : options.BeamHardening ?? 0;
        return geometry;
    }

    /// <summary>Sets the preparer's material, and returns the method with its masks and bounds.</summary>
    private static ReconstructionOptions AddPriors(
        ScanOptions options, ReadOnlyMemory<bool> support, ScanGeometry prepared, SlicePreparer preparer, Calibrator calibrator)
    {
        ReconstructionOptions method = options.Reconstruction with { Measured = preparer.Mask(), Support = support };
        preparer.Material = options.FindMaterial ? calibrator.FindMaterial(prepared, method.Execution) : null;
        return preparer.Material?.ApplyTo(method) ?? method;
    }

    /// <summary>A disc over one slice of a volume, with a voxel to spare.</summary>
    private static bool[] Cylinder(DiscSupport disc, VolumeGrid volume) =>
    [
        .. Enumerable.Range(0, volume.Width * volume.Height)
            .Select(voxel => volume.PointAt(voxel % volume.Width, voxel / volume.Width, 0))
            .Select(point => double.Hypot(point.X - disc.X, point.Y - disc.Y) <= disc.Radius + volume.VoxelSize.X),
    ];

    private static void CheckSupport(ReadOnlySpan<bool> support, VolumeGrid volume)
    {
        bool fits = support.Length == volume.Length || support.Length == volume.Width * volume.Height;
        if (!support.IsEmpty && !(fits && support.Contains(true)))
        {
            throw Require.Refusal(nameof(support), $"The support must cover a slice of {volume.Height} × {volume.Width}, or "
                + $"all {volume.Slices}, and be true somewhere; of its {support.Length} values, {support.Count(true)} are true.");
        }
    }
}
