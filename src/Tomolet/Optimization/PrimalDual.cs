using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Optimization;

/// <summary>
/// The over-relaxed Chambolle-Pock iteration for a data term plus a regulariser. Every method runs on it.
/// </summary>
internal sealed unsafe class PrimalDual(IDataTerm fit, int rows, WorkerTeam team)
{
    /// <summary>Any value below 2 converges; this one nearly halves the iterations of the plain method.</summary>
    private const float Relaxation = 1.8f;

    /// <summary>A step leaves at least 80% of a swing about the answer under the usual relaxation, and 30% under this.</summary>
    private const float GentleRelaxation = 1.3f;

    /// <summary>
    /// Where the result is held at zero, the relaxed iterate shrinks by 0.8 a step and would end among the denormal numbers,
    /// which are slow. From <see cref="Negligible"/>, this many steps do not get there.
    /// </summary>
    private const int StepsBetweenFlushes = 128;

    private const float Negligible = 1e-24f;

    private readonly (float Change, float Size)[] _sums = new (float, float)[RowBlocks.Count(rows)];

    /// <summary>Sets the primal step. An iterate that has not run yet starts from its image.</summary>
    public void Start(Iterate iterate, double step)
    {
        fit.SetPrimalStep(step);
        if (iterate.Steps == 0)
        {
            iterate.Image.CopyTo(iterate.Relaxed);
            iterate.Image.CopyTo(iterate.Ahead);
        }
    }

    /// <summary>Does one iteration, with the step that <see cref="Start"/> was given.</summary>
    /// <returns>How far it moved the image, relative to the image's length.</returns>
    public double Step(Iterate iterate, IRegulariser regulariser, double step)
    {
        float relaxation = iterate.Steps < iterate.GentleSteps ? GentleRelaxation : Relaxation;

        // A first dual step from zero is about the ramp-filtered residual, and is right as it is.
        fit.Ascend(iterate.Ahead, iterate.Dual, iterate.Steps == 0 ? 1 : relaxation);
        fit.Gradient(iterate.Dual, iterate.Ahead);
        regulariser.Descend(iterate.Relaxed, iterate.Ahead, (float)step, relaxation, iterate.Image);
        team.Run(new Extrapolate(iterate, relaxation, _sums), _sums.Length);
        if (++iterate.Steps % StepsBetweenFlushes == 0)
        {
            PlaneMath.FlushToZero(iterate.Relaxed, Negligible);
        }

        double change = 0, size = 0;
        foreach ((float Change, float Size) sum in _sums)
        {
            (change, size) = (change + sum.Change, size + sum.Size);
        }

        return change > 0 ? Math.Sqrt(change / Math.Max(size, change)) : change;
    }

    private readonly struct Extrapolate(Iterate iterate, float relaxation, (float Change, float Size)[] sums) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, iterate.Image.Rows);
            float* image = iterate.Image[first], relaxed = iterate.Relaxed[first], ahead = iterate.Ahead[first];
            V change = 0, size = 0, reach = relaxation;
            for (nint i = 0, count = (end - first) * iterate.Image.Stride; i < count; i += V.Count)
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
