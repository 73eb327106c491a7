using System.Diagnostics;
using System.Text.Json.Nodes;
using Tomolet.Scans;

namespace Tomolet;

/// <summary>
/// Turns a whole scan into a volume: it calibrates once, and then prepares and solves slices, or slabs of them, on all cores
/// and in bounded memory. It borrows its source, holds nothing that needs disposing, and serves one call at a time.
/// </summary>
public sealed class ScanPipeline
{
    private readonly List<ScanWarning> _warnings = [];
    private readonly SlicePreparer _preparer;
    private readonly ScanCheck _check;
    private readonly TimeSpan _calibrating, _splitting;

    /// <summary>Makes the job for so many slices.</summary>
    private readonly Func<int, IScanJob> _plan;

    private ScanPipeline(IProjectionSource source, ScanOptions asked, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        Action<ScanWarning> warn = _warnings.Add + asked.Warning;
        (_check, ScanRequest request) = ScanCheck.Resolve(source, asked, warn, cancellation);
        CalibratedScan scan = request.Options.IsCone
            ? CalibratedScan.OfCone(request, warn, cancellation)
            : CalibratedScan.OfStack(request, warn, cancellation);
        (Source, Options, _preparer, Reconstruction) = (source, scan.Options, scan.Preparer, scan.Method);
        (Geometry, Problem, Cone, Volume) = (scan.Geometry, scan.Problem, scan.Cone, scan.Volume);
        Grid = new ImageGrid(Volume.Width, Volume.Height, Volume.VoxelSize.X);
        _calibrating = Stopwatch.GetElapsedTime(start);

        // A job that is too large is refused here, before its caller has created anything for it.
        if (scan.Slabs is { } solver)
        {
            var layout = SlabLayout.Choose(solver, Options, warn);
            (SlabSize, _plan) = (layout.Size, _ => new SlabJob(this, solver, layout));
        }
        else
        {
            var all = ThreadSplit.Choose(this, _preparer, Slices.Count);
            _plan = slices =>
                new VolumeJob(this, _preparer, slices == Slices.Count ? all : ThreadSplit.Choose(this, _preparer, slices));
        }

        _splitting = Stopwatch.GetElapsedTime(start) - _calibrating;
    }

    /// <summary>Where the projections come from.</summary>
    public IProjectionSource Source { get; }

    /// <summary>
    /// The options with what the source knows filled in, and with the views, the slices, <see cref="ScanOptions.FindCenter"/>
    /// and the centre that was given or found. An orbit of vectors has no centre.
    /// </summary>
    public ScanOptions Options { get; }

    /// <summary>The chosen views of a parallel or fan stack, in the source's bins; null for a cone.</summary>
    public ScanGeometry? Geometry { get; }

    /// <summary>The chosen views of a cone, in the source's rows and bins; null for a parallel or fan stack.</summary>
    public ConeGeometry? Cone { get; }

    /// <summary>The voxels of all slices, chosen or not. A parallel or fan stack has a slice for each row.</summary>
    public VolumeGrid Volume { get; }

    /// <summary>The pixels of a slice of the result.</summary>
    public ImageGrid Grid { get; }

    /// <summary>The slices of the result, numbered as in <see cref="Volume"/>.</summary>
    public IReadOnlyList<int> Slices => Options.Slices!;

    /// <summary>
    /// In 3D, how many slices are solved together, counted from the first of <see cref="Slices"/>. Runs that share a volume
    /// should each take whole slabs. Null if each slice is solved alone.
    /// </summary>
    public int? SlabSize { get; }

    /// <summary>The method with the priors that were found.</summary>
    public ReconstructionOptions Reconstruction { get; }

    /// <summary>The coefficient of beam hardening that was given or found.</summary>
    public double BeamHardening => _preparer.Hardening;

    /// <summary>The material, if <see cref="ScanOptions.FindMaterial"/> asked for it.</summary>
    public SingleMaterial? Material => _preparer.Material;

    /// <summary>What each slice is solved as, for hosts that run a <see cref="Reconstructor"/>; null for a cone.</summary>
    public SliceProblem? Problem { get; }

    /// <summary>The FFT that solves will use; never <see cref="FftBackend.Auto"/>.</summary>
    public FftBackend Fft => Reconstruction.Execution?.Fft is { } fft and not FftBackend.Auto ? fft : Machine.DefaultFft;

    /// <summary>The faults that were found: corrected with <see cref="ScanOptions.Auto"/>, and else warned of.</summary>
    public IReadOnlyList<Finding> Findings => _check.Findings;

    /// <summary>What <see cref="ScanOptions.Auto"/> left alone because the data cannot decide it; empty without that.</summary>
    public IReadOnlyList<ScanWarning> Undecided => Options.Auto ? _check.Undecided : [];

    /// <summary>What calibration had to warn of.</summary>
    public IReadOnlyList<ScanWarning> Warnings => _warnings;

    /// <summary>Settles the geometry and the corrections from a sample of the slices, so that all slices match.</summary>
    /// <exception cref="ArgumentException">An option is missing or out of range, or does not fit the source.</exception>
    /// <exception cref="InvalidDataException">The source is damaged, or a value is not finite.</exception>
    /// <exception cref="InsufficientMemoryException">Not even one slice or slab at a time fits in memory.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ScanPipeline Calibrate(
        IProjectionSource source, ScanOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        return new ScanPipeline(source, options ?? new ScanOptions(), cancellationToken);
    }

    /// <summary>Solves the slices that a sink wants, and hands them to it in order.</summary>
    /// <remarks>
    /// A slice's bytes depend neither on the threads nor on which other slices are wanted. Slice by slice, reading, solving
    /// and the sink overlap. Threads end with the call; with an <see cref="IWorkDispatcher"/> none is started.
    /// </remarks>
    /// <exception cref="InvalidDataException">The source is damaged, or a value is not finite.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public ScanReport Run(IVolumeSink sink, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(sink);
        int[] slices = [.. sink.Wanted ?? Slices];
        if (!ScanRequest.IsRising(slices) || slices.Except(Slices).Any())
        {
            throw new ArgumentException("A sink must want only slices of the pipeline, in rising order.", nameof(sink));
        }

        List<ScanWarning> warnings = [.. _warnings];
        Action<ScanWarning> warn = warnings.Add + Options.Warning;
        long start = Stopwatch.GetTimestamp();
        using IScanJob job = _plan(slices.Length);
        TimeSpan planning = Stopwatch.GetElapsedTime(start);

        cancellationToken.ThrowIfCancellationRequested();
        sink.Begin(warn);
        var watch = new BlankWatch(sink);
        _preparer.IsCutOffExplained = _check.ExplainsCutOff;
        ReconstructionResult[] results = slices is [] ? [] : job.Run(slices, watch, warn, cancellationToken);
        if (watch.IsBlank && _preparer.SawData && slices.Length == Slices.Count)
        {
            warn(BlankWatch.Warning);
        }

        sink.Complete();
        return new ScanReport
        {
            Slices = slices,
            Results = results,
            Warnings = warnings,
            Workers = job.Workers,
            Threads = job.Threads,
            Planning = _splitting + planning,
            Solving = _calibrating + Stopwatch.GetElapsedTime(start) - planning,
            Trace = job.Trace,
        };
    }

    /// <summary>Solves all the slices into memory, as <c>[slice, row, column]</c>.</summary>
    /// <exception cref="ArgumentException">The length does not fit.</exception>
    /// <inheritdoc cref="Run(IVolumeSink, CancellationToken)"/>
    public ScanReport Run(Memory<float> volume, CancellationToken cancellationToken = default)
    {
        Require.Rows(volume.Span, Slices.Count, Grid.Length, "The volume (slices × pixels)");
        return Run(new MemorySink(volume), cancellationToken);
    }

    /// <summary>Reads and prepares one slice for <see cref="Problem"/>.</summary>
    /// <remarks>Warnings go to <see cref="ScanOptions.Warning"/> alone.</remarks>
    /// <exception cref="ArgumentException">The source has no such row, or the length does not fit.</exception>
    /// <exception cref="InvalidDataException">The source is damaged, or a value is not finite.</exception>
    /// <exception cref="InvalidOperationException">The scan is a cone.</exception>
    public void ReadSinogram(int slice, Span<float> sinogram)
    {
        ScanGeometry geometry = Problem?.Geometry ?? throw new InvalidOperationException("A cone's slices have no sinograms.");
        Require.InRange(slice, 0, Volume.Slices - 1, "The slice");
        Require.Rows(sinogram, geometry.Views, geometry.Bins, "The sinogram");
        _preparer.Reader.Expect([slice], CancellationToken.None);
        _preparer.WarnOfData(_preparer.Read(slice, sinogram), rows: 1, warning => Options.Warning?.Invoke(warning));
    }

    /// <summary>The method, geometry, preprocessing and priors in force, as the command's JSON report lists them.</summary>
    public JsonObject DescribeSettings() => ScanSettings.Describe(this);

    /// <summary>
    /// Which of <see cref="DescribeSettings"/> are defaults or estimates, and so may be otherwise in another release,
    /// as paths such as <c>settings.tolerance</c>.
    /// </summary>
    public IReadOnlyList<string> ListAutomaticSettings() => [.. ScanSettings.Automatic(this)];

    private sealed class MemorySink(Memory<float> volume) : IVolumeSink
    {
        private int _written;

        public void Write(int slice, ReadOnlySpan<float> image) => image.CopyTo(volume.Span[(_written++ * image.Length)..]);
    }
}
