using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>Follows one solve: counts iterations, reports progress, and says when a step is to end.</summary>
internal sealed class SolveMonitor(Recipe recipe, ProgressCallback? progress)
{
    /// <summary>A step's first iterations move little while the dual variable builds up.</summary>
    private const int FewestIterations = 5;

    private CancellationToken _cancellation;
    private Stopping _stopping;
    private int _step;
    private int _inStep;
    private long _plannedBefore;

    public int Iterations { get; private set; }

    public StopReason StopReason { get; private set; }

    public void Begin(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (_cancellation, _stopping, _step, _plannedBefore, Iterations, StopReason) = (cancellation, default, -1, 0, 0, StopReason.Direct);
    }

    public void BeginStep(Stopping stopping)
    {
        _plannedBefore += _stopping.Limit;
        (_stopping, _step, _inStep) = (stopping, _step + 1, 0);
    }

    /// <summary>Records an iteration, and says whether the step goes on.</summary>
    public bool Continues(double change, Plane image)
    {
        Iterations++;
        _inStep++;
        bool converged = change < _stopping.Tolerance && _inStep >= FewestIterations, ends = converged || _inStep >= _stopping.Limit;
        StopReason = converged ? StopReason.Converged : StopReason.IterationLimit;
        progress?.Invoke(new ReconstructionProgress
        {
            Iteration = Iterations,
            Step = _step,
            Fraction = (double)(_plannedBefore + (ends ? _stopping.Limit : _inStep)) / recipe.MostIterations,
            Change = change,
            Image = image.Span,
        });
        _cancellation.ThrowIfCancellationRequested();
        return !ends;
    }
}
