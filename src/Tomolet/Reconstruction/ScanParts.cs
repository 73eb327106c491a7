using CommunityToolkit.HighPerformance;
using Tomolet.Methods;
using Tomolet.Terms;
using Tomolet.Tuning;
using Tomolet.Vectorization;

namespace Tomolet.Reconstruction;

/// <summary>How a plan's planes are laid out. A slice is a volume of one slice, and a sinogram a stack of one row.</summary>
/// <param name="Views">The number of views.</param>
/// <param name="Rows">The rows in a view.</param>
/// <param name="Bins">The bins in a row.</param>
/// <param name="Grid">The voxels that are solved for.</param>
/// <param name="Unit">The length that counts as 1 inside a solve.</param>
internal sealed record PlanShape(int Views, int Rows, int Bins, VolumeGrid Grid, double Unit);

/// <summary>The parts that are alike for every geometry, and what a <see cref="ReconstructionPlan"/> asks of each.</summary>
internal abstract class ScanParts : Parts
{
    private readonly VolumeGrid _asked;
    private readonly GridMargin _margin;

    /// <param name="asked">The scan, and the caller's voxels.</param>
    /// <param name="layout">Where an object that leaves them is looked for; null takes it to lie inside.</param>
    /// <param name="options">The method.</param>
    /// <param name="workspace">The owner of the memory.</param>
    protected ScanParts(PlanShape asked, SurroundingGrids? layout, ReconstructionOptions options, Workspace workspace)
        : base(MethodChoice.Of(options).Settings, new SolveMonitor(options.Progress), workspace)
    {
        PlanShape shape = layout is null ? asked : asked with { Grid = layout.Fine };
        options = layout is null ? options : options with { Support = GridMargin.Carry(options.Support, asked.Grid, shape.Grid) };
        (Shape, Options, Outer, _asked, _margin) = (shape, options, layout?.Coarse, asked.Grid, layout?.Margin ?? default);
        Gaps = options.Measured.Span.Contains(false) ? new SinogramGaps(options.Measured, shape.Bins, workspace) : null;
        float lower = (float)Settings.LowerBound, upper = (float)(options.UpperBound ?? double.PositiveInfinity);
        Constraints = new Constraints(shape.Grid.AllRows, shape.Grid.Width, lower, upper, options.Support, workspace);
        Monitor.Shown = image => SliceOf(image, Slices / 2);
    }

    public PlanShape Shape { get; }

    public ReconstructionOptions Options { get; }

    /// <summary>The wide grid for what lies outside <see cref="Shape"/>'s, if there is one.</summary>
    public CoarseGrid? Outer { get; }

    public SinogramGaps? Gaps { get; }

    public override Constraints Constraints { get; }

    public override int Slices => _asked.Slices;

    public override int Views => Shape.Views;

    public abstract RayCoverage Coverage { get; }

    /// <summary>Whether this is a volume seen over less than 72°, as in tomosynthesis, where the prior sets the depths.</summary>
    public bool IsNarrowSweep => Slices > 1 && Coverage.SeenShare < 0.4;

    protected double MeasuredShare => Gaps?.MeasuredShare ?? 1;

    public override Plane NewImage() => Workspace.NewPlane(Shape.Grid.AllRows, Shape.Grid.Width);

    public override Plane NewSinogram() => Workspace.NewPlane(Shape.Views * Shape.Rows, Shape.Bins);

    public override ImageBlur NewBlur() => new(Shape.Grid.Slices, Shape.Grid.Width, Workspace);

    public abstract DataProfiler NewProfiler();

    /// <summary>The same scan, binned, on another grid.</summary>
    public abstract ScanParts Coarsen(VolumeGrid grid, Binning binning, ReconstructionOptions options);

    /// <summary>The binning that suits a coarser grid.</summary>
    public abstract Binning BinningFor(VolumeGrid grid);

    /// <summary>Takes the projections of an image on another grid from data in this plan's unit.</summary>
    public abstract Action<Plane, Plane> NewSubtraction(VolumeGrid grid);

    /// <summary>Whether a ray misses a grid, or lies at the detector's rim, past which nothing is known.</summary>
    public abstract bool IsOutside(VolumeGrid grid, int view, int row, int bin);

    /// <summary>A slice of the caller's volume, within an image.</summary>
    public Plane SliceOf(Plane image, int slice) =>
        image.Part(slice + _margin.Slices, Shape.Grid.Slices).Slice(_margin.Rows, _asked.Height, _margin.Columns, _asked.Width);

    public void CopyIn(ReadOnlySpan2D<float> source, Plane image)
    {
        for (int slice = 0; slice < Slices; slice++)
        {
            Plane values = SliceOf(image, slice);
            source.Slice(slice * values.Rows, 0, values.Rows, values.Columns).CopyTo(values.Span);
        }
    }

    public void CopyOut(Plane image, Span2D<float> result)
    {
        for (int slice = 0; slice < Slices; slice++)
        {
            Plane values = SliceOf(image, slice);
            values.Span.CopyTo(result.Slice(slice * values.Rows, 0, values.Rows, values.Columns));
        }
    }
}
