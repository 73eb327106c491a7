using Tomolet.Scans;

namespace Tomolet;

/// <summary>
/// All that a <see cref="ScanPipeline"/> can be told. What is left unset comes from the source, or else from the data.
/// Bins and lengths are the source's own, before any binning. Messages name each option by the command's flag for it.
/// </summary>
public sealed record ScanOptions
{
    /// <summary>How the rays run. By default a cone with <see cref="Vectors"/>, a fan with distances, else parallel.</summary>
    public GeometryKind? Geometry { get; init; }

    /// <summary>The angle of every view in the source, chosen or not.</summary>
    public Angles? Angles { get; init; }

    /// <summary>The distance between bins. The default is 1.</summary>
    public double? BinSize { get; init; }

    /// <summary>For a fan or cone, the distance from the source to the axis.</summary>
    public double? SourceOrigin { get; init; }

    /// <summary>For a fan or cone, the distance from the source to the detector.</summary>
    public double? SourceDetector { get; init; }

    /// <summary>The shape of a fan beam's detector. The default is flat.</summary>
    public DetectorShape? Detector { get; init; }

    /// <summary>The bin of the axis of rotation. The default is the detector's middle.</summary>
    public double? Center { get; init; }

    /// <summary>
    /// Whether to find the centre from the data, starting at <see cref="Center"/>.
    /// By default it is found for raw counts, unless it is given.
    /// </summary>
    public bool? FindCenter { get; init; }

    /// <summary>
    /// Any cone-beam orbit, in place of angles and distances: the twelve numbers of <see cref="ConeGeometry.FromVectors"/> for
    /// every view in the source.
    /// </summary>
    public ReadOnlyMemory<double> Vectors { get; init; }

    /// <inheritdoc cref="ConeOrbit.RowSize"/>
    public double? RowSize { get; init; }

    /// <summary>For a cone, the row that the ray through the origin meets. The default is the middle one.</summary>
    public double? CenterRow { get; init; }

    /// <inheritdoc cref="ConeOrbit.TiltDegrees"/>
    public double? TiltDegrees { get; init; }

    /// <summary>Whether to find <see cref="TiltDegrees"/> from the data.</summary>
    public bool FindTilt { get; init; }

    /// <inheritdoc cref="ConeOrbit.ElevationDegrees"/>
    public double? ElevationDegrees { get; init; }

    /// <inheritdoc cref="ConeOrbit.Rise"/>
    public double? Rise { get; init; }

    /// <inheritdoc cref="ConeOrbit.IsDetectorFixed"/>
    public bool IsDetectorFixed { get; init; }

    /// <summary>How the axis lies in the pictures. All other options count rows and bins as if it were vertical.</summary>
    public AxisDirection? Axis { get; init; }

    /// <summary>The views to use, counted from 0. The default is all.</summary>
    public IReadOnlyList<int>? Views { get; init; }

    /// <summary>The slices to reconstruct, counted from 0 and in rising order. The default is all.</summary>
    public IReadOnlyList<int>? Slices { get; init; }

    /// <summary>The width and height of a slice. The default is the number of bins after binning.</summary>
    public int? Size { get; init; }

    /// <summary>The side of a pixel. The default is the bin size at the axis, after binning.</summary>
    public double? PixelSize { get; init; }

    /// <summary>A cone's voxels. The default is the rows after binning, then <see cref="Size"/> twice.</summary>
    public (int Slices, int Height, int Width)? Volume { get; init; }

    /// <summary>The sides of a cone's voxels. The default is <see cref="PixelSize"/> for each.</summary>
    public Vector3D? VoxelSize { get; init; }

    /// <summary>The middle of a cone's volume. The default is the origin.</summary>
    public Vector3D? VolumeCenter { get; init; }

    /// <summary>Whether a parallel or fan stack is regularised in 3D, as a cone always is.</summary>
    public bool AcrossSlices { get; init; }

    /// <summary>The count of a ray through air, in place of any flats. The values are then raw counts.</summary>
    public double? OpenBeam { get; init; }

    /// <summary>Whether to find <see cref="OpenBeam"/> in each view, from the rays that pass the object.</summary>
    public bool FindOpenBeam { get; init; }

    /// <summary>Whether values without flats are transmission, 1 in air, whose negative logarithm is to be taken.</summary>
    public bool Log { get; init; }

    /// <summary>
    /// Whether to make every check of <see cref="ScanCheck"/>, and apply the remedies that no option overrules.
    /// </summary>
    public bool Auto { get; init; }

    /// <summary>Whether to leave out the quick checks that otherwise warn of a scan's faults.</summary>
    public bool SkipChecks { get; init; }

    /// <summary>Whether the scan turned the other way, so that its angles are to be negated.</summary>
    public bool Clockwise { get; init; }

    /// <summary>Whether to average flats and darks without unlit frames and zingers.</summary>
    public bool CleanFlats { get; init; }

    /// <summary>Whether to take off each view what the air at the detector's ends reads in it.</summary>
    public bool Drift { get; init; }

    /// <summary>
    /// The line integral above which a ray is starved. Such rays, and all others through metal, count as not measured.
    /// </summary>
    public double? StarvedAbove { get; init; }

    /// <summary>Whether to remove stripes that are wide, faint or in some views only, sparing what lies on the axis.</summary>
    public bool Stripes { get; init; }

    /// <summary>Whether to repair dead bins, and single values far from the rest.</summary>
    public bool Outliers { get; init; }

    /// <summary>Whether to repair dead bins, and remove the stripes that become rings.</summary>
    public bool Rings { get; init; }

    /// <summary>The coefficient C with which each line integral p becomes p + C·p². The default is 0.</summary>
    public double? BeamHardening { get; init; }

    /// <summary>Whether to find <see cref="BeamHardening"/> from the data.</summary>
    public bool FindBeamHardening { get; init; }

    /// <summary>How many neighbouring bins, and rows of a cone, are averaged into one.</summary>
    public int Binning { get; init; } = 1;

    /// <summary>Whether to extend the views of an object that is wider than the detector.</summary>
    public bool Pad { get; init; }

    /// <summary>Whether the support is a disc fitted to the data.</summary>
    public bool FindSupport { get; init; }

    /// <summary>Whether the object is of one material, whose attenuation and hardening are to be found and used.</summary>
    public bool FindMaterial { get; init; }

    /// <summary>Whether slices hold 1 for object and 0 for air, split by Otsu's method at one level for the volume.</summary>
    public bool Segment { get; init; }

    /// <summary>
    /// The method, its priors and the threads of the whole run. Here <see cref="ReconstructionOptions.Measured"/> covers one
    /// row of the source with all its views, <see cref="ReconstructionOptions.Support"/> covers a slice of the result or a
    /// cone's whole volume, and <see cref="ReconstructionOptions.Progress"/> may be called for several slices at once.
    /// </summary>
    public ReconstructionOptions Reconstruction { get; init; } = new();

    /// <summary>The most memory to take, in bytes. The default is <see cref="MemoryCheck.Available"/>.</summary>
    /// <remarks>In 3D, larger work is done in slabs, and the default leaves a fifth to the system.</remarks>
    public long? MemoryLimit { get; init; }

    /// <summary>In 3D, how many slices are solved together. The default is as many as the memory holds.</summary>
    public int? SlabSize { get; init; }

    /// <summary>Whether to keep the middle slice of each run as <see cref="ScanReport.Trace"/>.</summary>
    public bool Trace { get; init; }

    /// <summary>Hears of each iteration and slice, on any of the run's threads but one call at a time.</summary>
    public Action<ScanProgress>? Progress { get; init; }

    /// <summary>Hears of each warning as it arises, on the caller's thread. The report lists them too.</summary>
    public Action<ScanWarning>? Warning { get; init; }

    /// <summary>What <see cref="Drift"/> takes off each of the source's views, once that has been measured.</summary>
    internal float[]? AirLevels { get; init; }

    /// <summary>Whether the stack is one cone-beam scan.</summary>
    public bool IsCone => Geometry == GeometryKind.Cone || !Vectors.IsEmpty;

    /// <summary>The scanner that these options describe, with all its views: a fan if it has distances, else parallel.</summary>
    /// <exception cref="ArgumentException">There are no angles, or a length or the centre is unusable.</exception>
    public ScanGeometry CreateGeometry(int bins)
    {
        if (!IsCone)
        {
            ConeLayout.RequireNone(this);
        }

        Angles angles =
            Angles ?? throw Require.Refusal(nameof(Angles), "There are no angles; give one for each view with --angles.");
        double center = Center ?? (bins - 1) / 2.0;
        if (!(center >= -0.5 && center <= bins - 0.5))
        {
            throw Require.Refusal(nameof(Center), $"--center {center} is off the detector, whose bins are 0 to {bins - 1}.");
        }

        return (SourceOrigin, SourceDetector, Detector) switch
        {
            not (null, null, null) when Geometry == GeometryKind.Parallel => throw Require.Refusal(
                nameof(Geometry), "--geometry parallel has no source; leave out its distances and --detector."),
            (null, null, null) when Geometry != GeometryKind.Fan => new ParallelGeometry(angles, bins, BinSize ?? 1, center),
            ({ } toAxis, { } toDetector, var shape) =>
                new FanGeometry(angles, bins, BinSize ?? 1, toAxis, toDetector, center, shape ?? default),
            _ => throw Require.Refusal(nameof(SourceOrigin), "A fan beam needs both --source-origin and --source-detector."),
        };
    }

    /// <summary>The cone-beam scanner that these options describe, with all its views and before any binning.</summary>
    /// <exception cref="ArgumentException">Angles or distances are missing, or the options contradict each other.</exception>
    public ConeGeometry CreateConeGeometry(int rows, int bins) => ConeLayout.Geometry(this, rows, bins);

    /// <summary>The voxels that these options describe, for the result of <see cref="CreateConeGeometry"/>.</summary>
    /// <exception cref="ArgumentException">A size is out of range, or is given in two ways.</exception>
    public VolumeGrid CreateVolumeGrid(ConeGeometry geometry)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        return ConeLayout.Grid(this, geometry);
    }
}
