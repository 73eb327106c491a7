using System.Runtime.CompilerServices;
using Tomolet.Proximal;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>
/// Weighted isotropic total variation within bounds. Its proximal map is a few steps on the dual field p, from where the last
/// call left off. They cost little beside the projector, and allow a primal step many times that of one joint dual step.
/// </summary>
internal sealed unsafe class TotalVariation : IRegulariser
{
    /// <summary>More gain nothing that can be measured. Momentum made the outer iteration unstable.</summary>
    public const int InnerSteps = 4;

    /// <summary>Below 2/‖∇‖² = ¼. The finest modes change sign at each step, so steps come in pairs.</summary>
    private const float InnerStep = 0.22f;

    private readonly WorkerTeam _team;

    /// <summary>1 in every column that has a right neighbour, else 0.</summary>
    private readonly float* _hasRight;

    /// <summary>1 in every column of the image, 0 in the padding.</summary>
    private readonly float* _isInside;

    private readonly Plane _upperRows;
    private readonly Plane _lowerRows;
    private Field _dual;
    private Field _spare;

    public TotalVariation(ImageGrid grid, Workspace workspace)
    {
        _team = workspace.Team;
        _dual = new Field(NewImage(), NewImage());
        _spare = new Field(NewImage(), NewImage());
        EdgeWeights = NewImage();
        _hasRight = workspace.Allocate<float>(EdgeWeights.Stride);
        _isInside = workspace.Allocate<float>(EdgeWeights.Stride);
        new Span<float>(_hasRight, grid.Width - 1).Fill(1);
        new Span<float>(_isInside, grid.Width).Fill(1);
        (_upperRows, _lowerRows) = (workspace.NewScratch(grid.Width + Workspace.Alignment), workspace.NewScratch(grid.Width + Workspace.Alignment));

        Plane NewImage() => workspace.NewPlane(grid.Height, grid.Width);
    }

    public double Weight { get; set; }

    public float Lower { get; set; }

    public float Upper { get; set; } = float.PositiveInfinity;

    /// <summary>What each pixel's gradient counts for.</summary>
    public Plane EdgeWeights { get; }

    public void Reset() => _dual.Clear();

    public void Descend(Plane image, Plane gradient, float step, float relaxation, Plane result)
    {
        _team.Run(new AddScaled(image, gradient, -step, gradient), RowBlocks.Count(image.Rows));
        Denoise(gradient, step, InnerSteps, result);
    }

    /// <summary>Moves the dual field some steps toward the proximal map of <paramref name="point"/>, and writes the image that it stands for.</summary>
    public void Denoise(Plane point, float step, int iterations, Plane result)
    {
        int blocks = RowBlocks.Count(point.Rows);
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            _team.Run(new DualStep(this, point, (float)(step * Weight)), blocks);
            (_dual, _spare) = (_spare, _dual);
        }

        _team.Run(new PrimalRows(this, point, result), blocks);
    }

    /// <summary>Sets each pixel's weight to <c>edge/(edge + |∇image|)</c>, so that edges well above that height are hardly penalised.</summary>
    public void Reweight(Plane image, float edge)
    {
        int mode = (int)Tuning.Get("wm", 0);
        for (int row = 0; row < image.Rows; row++)
        {
            float* here = image[row], below = image[Math.Min(row + 1, image.Rows - 1)], weights = EdgeWeights[row];
            for (int column = 0; column < image.Columns; column++)
            {
                float right = (here[column + 1] - here[column]) * _hasRight[column], down = below[column] - here[column];
                float g = MathF.Sqrt(right * right + down * down) / edge;
                weights[column] = mode == 0 ? 1 / (1 + g) : mode == 1 ? 1 / (1 + g * g) : 1 / MathF.Sqrt(1 + g);
            }
        }
    }

    /// <summary><c>clamp(point + div p)</c> along one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PrimalRow<V>(Plane point, int row, float* result)
        where V : struct, ILanes<V>
    {
        // p is zero in the last column and row, in the padding and in the row above the first, so there are no edge cases.
        float* source = point[row], across = _dual.Across[row], down = _dual.Down[row], above = _dual.Down[row - 1], inside = _isInside;
        V lower = Lower, upper = Upper;
        for (nint i = 0, count = point.Stride; i < count; i += V.Count)
        {
            V divergence = V.Load(across + i) - V.Load(across + i - 1) + (V.Load(down + i) - V.Load(above + i));
            (Maps.Clamp(V.Load(source + i) + divergence, lower, upper) * V.Load(inside + i)).Store(result + i);
        }
    }

    private readonly record struct Field(Plane Across, Plane Down)
    {
        public void Clear()
        {
            Across.Fill(0);
            Down.Fill(0);
        }
    }

    private readonly struct PrimalRows(TotalVariation tv, Plane point, Plane result) : IKernel
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            for ((int row, int end) = RowBlocks.Rows(item, point.Rows); row < end; row++)
            {
                tv.PrimalRow<V>(point, row, result[row]);
            }
        }
    }

    /// <summary>A projected gradient step, written to the spare field so that blocks may read each other's rows. The image exists two rows at a time.</summary>
    private readonly struct DualStep(TotalVariation tv, Plane point, float radius) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, point.Rows);
            float* here = tv._upperRows[worker], below = tv._lowerRows[worker];
            tv.PrimalRow<V>(point, first, here);
            for (int row = first; row < end; row++)
            {
                tv.PrimalRow<V>(point, Math.Min(row + 1, point.Rows - 1), below);
                StepRow<V>(row, here, below);
                float* free = here;
                here = below;
                below = free;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void StepRow<V>(int row, float* here, float* below)
            where V : struct, ILanes<V>
        {
            float* across = tv._dual.Across[row], down = tv._dual.Down[row], weights = tv.EdgeWeights[row], hasRight = tv._hasRight;
            float* nextAcross = tv._spare.Across[row], nextDown = tv._spare.Down[row];
            V step = InnerStep, limit = radius;
            for (nint i = 0, count = point.Stride; i < count; i += V.Count)
            {
                V pixel = V.Load(here + i), right = (V.Load(here + i + 1) - pixel) * V.Load(hasRight + i);
                V x = V.MultiplyAdd(right, step, V.Load(across + i));
                V y = V.MultiplyAdd(V.Load(below + i) - pixel, step, V.Load(down + i));
                V factor = Maps.IntoBall(V.MultiplyAdd(x, x, y * y), limit * V.Load(weights + i));
                (x * factor).Store(nextAcross + i);
                (y * factor).Store(nextDown + i);
            }
        }
    }
}
