using System.Runtime.CompilerServices;
using Tomolet.Regularisers;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>
/// The over-relaxed Chambolle-Pock iteration for a <see cref="DataFit"/> plus a regulariser. Every method runs on it.
/// </summary>
internal sealed unsafe class PrimalDual(DataFit fit, ImageGrid grid, WorkerTeam team)
{
    /// <summary>Any value below 2 converges; this one nearly halves the iterations of the plain method.</summary>
    private const float Relaxation = 1.8f;

    /// <summary>
    /// Where the result is held at zero, the relaxed iterate shrinks by 0.8 a step and would end among the denormal numbers,
    /// which are slow. From <see cref="Negligible"/>, this many steps do not get there.
    /// </summary>
    private const int StepsBetweenFlushes = 128;

    private const float Negligible = 1e-24f;

    private readonly (float Change, float Size)[] _sums = new (float, float)[RowBlocks.Count(grid.Height)];

    /// <summary>Makes a problem the data term's, with this primal step. One that has not run yet starts from its image.</summary>
    public void Start(Problem problem, double step)
    {
        fit.Dual = problem.Dual;
        fit.SetPrimalStep(step);
        if (problem.Steps == 0)
        {
            problem.Image.CopyTo(problem.Relaxed);
            problem.Image.CopyTo(problem.Ahead);
        }
    }

    /// <summary>Does one iteration, with the step that <see cref="Start"/> was given.</summary>
    /// <returns>How far it moved the image, relative to the image's length.</returns>
    public double Step(Problem problem, IRegulariser regulariser, double step)
    {
        // A first dual step from zero is about the ramp-filtered residual, and is right as it is.
        fit.Ascend(problem.Ahead, problem.Steps == 0 ? 1 : Relaxation);
        fit.Gradient(problem.Ahead);
        regulariser.Descend(problem.Relaxed, problem.Ahead, (float)step, Relaxation, problem.Image);
        team.Run(new Extrapolate(problem, _sums), _sums.Length);
        if (++problem.Steps % StepsBetweenFlushes == 0)
        {
            PlaneMath.FlushToZero(problem.Relaxed, Negligible);
        }

        double change = 0, size = 0;
        foreach ((float Change, float Size) sum in _sums)
        {
            (change, size) = (change + sum.Change, size + sum.Size);
        }

        return change > 0 ? Math.Sqrt(change / Math.Max(size, change)) : change;
    }

    private readonly struct Extrapolate(Problem problem, (float Change, float Size)[] sums) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, problem.Image.Rows);
            float* image = problem.Image[first], relaxed = problem.Relaxed[first], ahead = problem.Ahead[first];
            V change = 0, size = 0, reach = Relaxation;
            for (nint i = 0, count = (end - first) * problem.Image.Stride; i < count; i += V.Count)
            {
                V next = V.Load(image + i), previous = V.Load(relaxed + i), move = next - previous;
                (next + move).Store(ahead + i);
                V.MultiplyAdd(move, reach, previous).Store(relaxed + i);
                change = V.MultiplyAdd(move, move, change);
                size = V.MultiplyAdd(next, next, size);
            }

            sums[item] = (V.Sum(change), V.Sum(size));
        }
    }
}
