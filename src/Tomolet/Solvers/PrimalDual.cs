using System.Runtime.CompilerServices;
using Tomolet.Regularisers;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>
/// The over-relaxed Chambolle-Pock iteration for a <see cref="DataFit"/> plus a regulariser. Every method runs on it.
/// </summary>
internal sealed unsafe class PrimalDual
{
    /// <summary>Any value below 2 converges; this one nearly halves the iterations of the plain method.</summary>
    private const float Relaxation = 1.8f;

    /// <summary>
    /// Where the result is held at zero, the relaxed iterate shrinks by 0.8 a step and would end among the denormal numbers,
    /// which are slow. From <see cref="Negligible"/>, this many steps do not get there.
    /// </summary>
    private const int StepsBetweenFlushes = 128;

    private const float Negligible = 1e-24f;

    private readonly WorkerTeam _team;
    private readonly DataFit _fit;

    /// <summary>The relaxed iterate, which may lie outside the constraints.</summary>
    private readonly Plane _relaxed;

    /// <summary>The gradient, and after it the extrapolated image.</summary>
    private readonly Plane _work;

    private readonly (float Change, float Size)[] _sums;
    private Plane _image;
    private float _step;
    private int _steps;

    public PrimalDual(DataFit fit, ImageGrid grid, Plane spareImage, Workspace workspace)
    {
        (_team, _fit) = (workspace.Team, fit);
        _relaxed = workspace.NewPlane(grid.Height, grid.Width);
        _work = workspace.NewPlane(grid.Height, grid.Width);
        _sums = new (float, float)[RowBlocks.Count(grid.Height)];
        fit.ConfirmNorm(spareImage, _relaxed, _work);
    }

    /// <summary>
    /// Starts a run from an image, which each step then replaces, and from the data term's dual variable as it stands.
    /// </summary>
    public void Start(Plane image, double step)
    {
        _image = image;
        _step = (float)step;
        _steps = 0;
        _fit.SetPrimalStep(step);
        image.CopyTo(_relaxed);
        image.CopyTo(_work);
    }

    /// <summary>Forgets the last run, whose padding <see cref="Start"/> would keep.</summary>
    public void Reset()
    {
        _relaxed.Clear();
        _work.Clear();
    }

    /// <summary>Does one iteration.</summary>
    /// <returns>How far it moved the image, relative to the image's length.</returns>
    public double Step(IRegulariser regulariser)
    {
        // A first dual step from zero is about the ramp-filtered residual, and is right as it is.
        float relaxation = _steps == 0 ? 1 : Relaxation;
        _fit.Ascend(_work, relaxation);
        _fit.Gradient(_work);
        regulariser.Descend(_relaxed, _work, _step, Relaxation, _image);
        _team.Run(new Extrapolate(this, Relaxation), _sums.Length);
        if (++_steps % StepsBetweenFlushes == 0)
        {
            PlaneMath.FlushToZero(_relaxed, Negligible);
        }

        double change = 0, size = 0;
        foreach ((float Change, float Size) sum in _sums)
        {
            (change, size) = (change + sum.Change, size + sum.Size);
        }

        return change > 0 ? Math.Sqrt(change / Math.Max(size, change)) : change;
    }

    private readonly struct Extrapolate(PrimalDual solver, float relaxation) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, solver._image.Rows);
            float* image = solver._image[first], relaxed = solver._relaxed[first], ahead = solver._work[first];
            V change = 0, size = 0, reach = relaxation;
            for (nint i = 0, count = (end - first) * solver._image.Stride; i < count; i += V.Count)
            {
                V next = V.Load(image + i), previous = V.Load(relaxed + i), move = next - previous;
                (next + move).Store(ahead + i);
                V.MultiplyAdd(move, reach, previous).Store(relaxed + i);
                change = V.MultiplyAdd(move, move, change);
                size = V.MultiplyAdd(next, next, size);
            }

            solver._sums[item] = (V.Sum(change), V.Sum(size));
        }
    }
}
