using System.Runtime.CompilerServices;
using Tomolet.Proximal;
using Tomolet.Vectorization;

namespace Tomolet.Regularisers;

/// <summary>How a <see cref="TotalVariation"/> takes differences D, and which set its dual field p must lie in.</summary>
internal unsafe interface IStencil
{
    /// <summary>The planes of p.</summary>
    static abstract int Components { get; }

    /// <summary>
    /// Dual steps in an iteration. The finest modes change sign at each, so they come in pairs. More gain nothing that can be
    /// measured, and momentum made the outer iteration unstable.
    /// </summary>
    static abstract int InnerSteps { get; }

    /// <summary>Writes <c>point − Dᵀp</c> along a row, within the constraints.</summary>
    void ImageRow<V>(in DualField dual, int row, in ImageRowWriter writer)
        where V : struct, ILanes<V>;

    /// <summary>Writes a row of <c>project(p + step·D image)</c>, given the image's row and the next.</summary>
    void DualRow<V>(in DualField dual, in DualField next, int row, float* here, float* below, float radius)
        where V : struct, ILanes<V>;
}

/// <summary>
/// The planes of a dual field. It is zero wherever a difference would leave the image, in the padding and in the row above the
/// first, so stencils have no edge cases.
/// </summary>
internal readonly record struct DualField(Plane Across, Plane Down, Plane Twist);

/// <summary>Adds a correction to a row of the point, constrains it and stores it.</summary>
internal readonly unsafe struct ImageRowWriter(float* point, float* support, float lower, float upper, float* result)
{
    public float Lower => lower;

    public float Upper => upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write<V>(nint i, V correction, V least, V most)
        where V : struct, ILanes<V> =>
            (Maps.Clamp(V.Load(point + i) + correction, least, most) * V.Load(support + i)).Store(result + i);
}

/// <summary>
/// Total variation within constraints. Its proximal map is a few projected gradient steps on the dual field, from where the last
/// call left off. They cost little beside the projector, and allow a primal step many times that of one joint dual step.
/// </summary>
internal abstract class TotalVariation(WorkerTeam team) : IRegulariser
{
    public double Weight { get; set; }

    /// <inheritdoc cref="IStencil.InnerSteps"/>
    public abstract int InnerSteps { get; }

    protected WorkerTeam Team => team;

    public abstract void Reset();

    public void Descend(Plane image, Plane gradient, float step, float relaxation, Plane result)
    {
        team.Run(new AddScaled(image, gradient, -step, gradient), RowBlocks.Count(image.Rows));
        Denoise(gradient, step, InnerSteps, result);
    }

    /// <summary>
    /// Moves the dual field some steps toward the proximal map of a point, and writes the image that it stands for.
    /// </summary>
    public abstract void Denoise(Plane point, float step, int steps, Plane result);
}

/// <inheritdoc/>
internal sealed unsafe class TotalVariation<TStencil> : TotalVariation
    where TStencil : struct, IStencil
{
    private readonly TStencil _stencil;
    private readonly Constraints _constraints;
    private readonly Plane _upperRows;
    private readonly Plane _lowerRows;
    private DualField _dual;
    private DualField _spare;

    public TotalVariation(ImageGrid grid, TStencil stencil, Constraints constraints, Workspace workspace)
        : base(workspace.Team)
    {
        (_stencil, _constraints, _dual, _spare) = (stencil, constraints, NewField(), NewField());
        (_upperRows, _lowerRows) = (NewRows(), NewRows());

        DualField NewField() => new(NewImage(), NewImage(), TStencil.Components > 2 ? NewImage() : default);
        Plane NewImage() => workspace.NewPlane(grid.Height, grid.Width);
        Plane NewRows() => workspace.NewScratch(grid.Width + Workspace.Alignment);
    }

    public override int InnerSteps => TStencil.InnerSteps;

    /// <summary>Planes that are free between two calls.</summary>
    public DualField Spare => _spare;

    public override void Reset()
    {
        _dual.Across.Fill(0);
        _dual.Down.Fill(0);
        _dual.Twist.Fill(0);
    }

    public override void Denoise(Plane point, float step, int steps, Plane result)
    {
        using StageClock.Lap lap = Team.Clock.Time(Stage.TotalVariation);
        int blocks = RowBlocks.Count(point.Rows);
        for (int i = 0; i < steps; i++)
        {
            Team.Run(new DualStep(this, point, (float)(step * Weight)), blocks);
            (_dual, _spare) = (_spare, _dual);
        }

        Team.Run(new ImageRows(this, point, result), blocks);
    }

    private void ImageRow<V>(Plane point, int row, float* result)
        where V : struct, ILanes<V>
    {
        var writer = new ImageRowWriter(point[row], _constraints.Support[row], _constraints.Lower, _constraints.Upper, result);
        _stencil.ImageRow<V>(_dual, row, writer);
    }

    private readonly struct ImageRows(TotalVariation<TStencil> tv, Plane point, Plane result) : IKernel
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            for ((int row, int end) = RowBlocks.Rows(item, point.Rows); row < end; row++)
            {
                tv.ImageRow<V>(point, row, result[row]);
            }
        }
    }

    /// <summary>
    /// Writes to the spare field, so that blocks may read each other's rows. The image exists two rows at a time.
    /// </summary>
    private readonly struct DualStep(TotalVariation<TStencil> tv, Plane point, float radius) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, point.Rows);
            float* here = tv._upperRows[worker], below = tv._lowerRows[worker];
            tv.ImageRow<V>(point, first, here);
            for (int row = first; row < end; row++)
            {
                tv.ImageRow<V>(point, Math.Min(row + 1, point.Rows - 1), below);
                tv._stencil.DualRow<V>(tv._dual, tv._spare, row, here, below, radius);
                float* free = here;
                here = below;
                below = free;
            }
        }
    }
}
