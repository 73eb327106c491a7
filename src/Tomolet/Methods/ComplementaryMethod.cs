using Tomolet.Optimization;
using Tomolet.Terms;
using Tomolet.Vectorization;

namespace Tomolet.Methods;

/// <summary>
/// Algorithm 1 of arXiv:2304.11599, whose two steps are coupled in data space:
/// <code>
/// θ ← argmin ½‖KΨ*θ − v‖² + α‖θ‖₁ + μ/2·‖K(u − Ψ*θ)‖²
/// u ← argmin β·TV(u) + μ/2·‖K(u − Ψ*θ)‖²
/// </code>
/// </summary>
internal class ComplementaryMethod : SharpenedMethod
{
    /// <summary>The share of a time budget that the first θ-step may take. It needs about a third of a whole solve.</summary>
    private const double SparseShare = 0.45;

    private const int GentleSteps = 12;

    private readonly Alternation _alternation;
    private readonly bool _followsPaper;
    private readonly Iterate _sparse;

    /// <param name="parts">The parts.</param>
    /// <param name="alternation">The outer steps.</param>
    /// <param name="followsPaper">
    /// The paper starts from u = 0, which shrinks the first target, and fits u to KΨ*θ alone. Otherwise the start is Ku = v,
    /// which makes one outer step enough, and a share of v stays in the u-step's target.
    /// </param>
    public ComplementaryMethod(Parts parts, Alternation alternation, bool followsPaper)
        : base(parts)
    {
        (_alternation, _followsPaper) = (alternation, followsPaper);
        (Sparsity, _sparse) = (Own(parts.NewSparsity()), NewIterate(parts));

        // The fitted laws and rounds toward two levels gain nothing by them, and tomosynthesis loses the contrast of its masses.
        _sparse.GentleSteps = Settings is { Adapts: true, TwoLevelRounds: 0 } && parts.Slices == 1 ? GentleSteps : 0;
    }

    public override Plane? CurveletImage => _sparse.Image;

    public override long MostIterations =>
        (long)_alternation.Steps * (Settings.Sparse.Limit + Settings.Main.Limit) + SharpeningIterations;

    protected ICurveletSparsity Sparsity { get; }

    protected override void Run(Plane data, in SolveParameters parameters)
    {
        (double beta, double mu) = (parameters.Weights.Beta, parameters.Weights.Mu);
        bool isWarm = Main.Steps > 0;
        Tv.Begin(beta / mu);
        if (isWarm && Monitor.HasBudget)
        {
            // The budget may end within the θ-step, and the result must not be the last frame's.
            Minimise(Main, Tv, parameters.Step(Knob.ImageStep, Tv.Weight), Stopping.Once);
        }

        // Plain TV would only blur the edges that reweighting then has to find again.
        bool skipsPlainTv = isWarm && parameters.KeepsEdges && Settings.Reweightings > 1 && _alternation.Steps == 1;
        for (int n = 0; n < _alternation.Steps && !Monitor.IsOutOfTime; n++, beta *= _alternation.BetaRatio)
        {
            // The θ-step's two data terms fold into one with target (v + μKu)/(1+μ).
            if (n > 0 || _followsPaper)
            {
                Fit.AimAt(Main.Image, data, 1 / (1 + mu));
            }

            FitCurvelets(parameters, Settings.Sparse, n == 0 ? SparseShare : 1);
            if (Monitor.IsOutOfTime)
            {
                return;
            }

            Fit.AimAt(_sparse.Image, data, _followsPaper ? 0 : parameters[Knob.DataShare]);
            Tv.Weight = beta / mu;
            if (!skipsPlainTv)
            {
                Minimise(Main, Tv, parameters.Step(Knob.ImageStep, Tv.Weight), Settings.Main);
            }
        }

        Sharpen(parameters, hasEdges: skipsPlainTv);
        DrawToBounds(data, parameters);
    }

    /// <summary>The θ-step. Its image is also the start of the first u-step.</summary>
    protected virtual void FitCurvelets(in SolveParameters parameters, Stopping stopping, double budgetShare)
    {
        Sparsity.Weigh(parameters.Weights.Alpha / (1 + parameters.Weights.Mu), parameters.Bands);
        Minimise(_sparse, Sparsity, parameters.Step(Knob.SparseStep, Sparsity.Weight), stopping, budgetShare);
        if (Main.Steps == 0)
        {
            _sparse.Image.CopyTo(Main.Image);
        }
    }

    /// <summary>What follows the last u-step.</summary>
    /// <param name="parameters">The solve's.</param>
    /// <param name="hasEdges">Whether the image is the last frame's, with its edges sharpened already.</param>
    protected virtual void Sharpen(in SolveParameters parameters, bool hasEdges) => Reweight(Tv, parameters);
}
