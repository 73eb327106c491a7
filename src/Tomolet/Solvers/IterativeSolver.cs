using Tomolet.Curvelets;
using Tomolet.Projection;
using Tomolet.Regularisers;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>The iterative methods, each a few runs of one <see cref="PrimalDual"/> core. Lengths are in pixels.</summary>
internal sealed class IterativeSolver
{
    /// <summary>Enough for a denoising step that starts from the last one's dual field.</summary>
    private const int DenoisingSteps = 40;

    /// <summary>The share of a time budget that the first θ-step may take. It needs about a third of a whole solve.</summary>
    private const double SparseShare = 0.45;

    private readonly Recipe _recipe;
    private readonly SolveMonitor _monitor;
    private readonly ShearProjector _projector;
    private readonly DataFit _fit;
    private readonly PrimalDual _core;
    private readonly VisibleWedge _visible;
    private readonly TotalVariation? _tv;
    private readonly EdgeGuide? _guide;
    private readonly CurveletSparsity? _sparsity;
    private readonly AnalysisPenalty? _analysis;
    private readonly TwoLevelPenalty? _twoLevel;

    /// <summary>The problem whose image is the result.</summary>
    private readonly Problem _main;

    /// <summary>The curvelet step of the methods that alternate.</summary>
    private readonly Problem? _sparse;

    private SolveParameters _parameters;

    public IterativeSolver(
        ScanGeometry geometry,
        ImageGrid grid,
        Recipe recipe,
        SinogramGaps? gaps,
        Constraints constraints,
        SolveMonitor monitor,
        Workspace workspace)
    {
        (_recipe, _monitor, _visible) = (recipe, monitor, VisibleWedge.Of(geometry));
        Plane image = workspace.NewPlane(grid.Height, grid.Width);
        _projector = ShearProjector.For(geometry, grid, workspace);
        _fit = new DataFit(geometry, grid, _projector, gaps, image, workspace);
        _main = new Problem(image, _fit.Dual, workspace);
        _fit.ConfirmNorm(image, _main.Relaxed, _main.Ahead);
        _core = new PrimalDual(_fit, grid, workspace.Team);
        if (recipe.UsesCells)
        {
            _guide = new EdgeGuide(grid, workspace);
            _tv = new TotalVariation<CellStencil>(grid, new CellStencil(grid, _guide, workspace), constraints, workspace);
        }
        else if (recipe.UsesTv)
        {
            _tv = new TotalVariation<ForwardStencil>(grid, new ForwardStencil(grid, workspace), constraints, workspace);
        }

        if (recipe.UsesCurvelets)
        {
            _sparsity = new CurveletSparsity(new CurveletFrame(grid, _visible, recipe.Curvelets, workspace), workspace);
            if (recipe.UsesAnalysis)
            {
                _analysis = new AnalysisPenalty(
                    _sparsity,
                    recipe.Method == Method.Hybrid ? _tv : null,
                    recipe.Method == Method.L1Analysis ? constraints : null,
                    grid,
                    workspace);
            }
        }

        if (recipe.TwoLevelRounds > 0)
        {
            _twoLevel = new TwoLevelPenalty((IRegulariser?)_analysis ?? _tv!, constraints, workspace.Team);
        }

        if (recipe.Alternates)
        {
            _sparse = new Problem(
                workspace.NewPlane(grid.Height, grid.Width), workspace.NewPlane(geometry.Views, geometry.Bins), workspace);
        }
    }

    public Plane Image => _main.Image;

    /// <summary>The image of the curvelet step, in the methods that have one.</summary>
    public Plane? CurveletImage => _recipe.Method == Method.L1 ? Image : _sparse?.Image;

    /// <summary>Forgets the last solve.</summary>
    public void Reset()
    {
        _main.Reset();
        _sparse?.Reset();
        _tv?.Reset();
        _sparsity?.Reset();
        _analysis?.Reset();
    }

    /// <summary>Solves from the state that the last solve or <see cref="Reset"/> left.</summary>
    /// <param name="data">The sinogram.</param>
    /// <param name="profile">Its profile.</param>
    /// <param name="parameters">The weights and steps.</param>
    /// <param name="keepsEdges">
    /// Whether the last image may guide the reweighting: for the next frame, but not for other weights.
    /// </param>
    public void Solve(Plane data, in DataProfile profile, in SolveParameters parameters, bool keepsEdges)
    {
        // Plain TV would only blur the edges that reweighting then has to find again.
        bool skipsPlainTv = keepsEdges && _main.Steps > 0 && _recipe.Reweightings > 1 && _recipe.OuterSteps == 1;
        _parameters = parameters;
        Weights weights = parameters.Weights;
        if (_recipe.WeighsNoise)
        {
            _fit.WeighByNoise(data, profile, parameters.ModelError);
        }

        data.CopyTo(_fit.Target);
        _guide?.Reset(_visible.Middle + Math.PI / 2, _visible.IsLimited ? _recipe.UnseenEdgeWeight : 1);
        _tv?.Weight = weights.Beta;
        _sparsity?.Weight = weights.Alpha;
        _sparsity?.WeighBands(parameters[Knob.RingRatio], parameters[Knob.Unseen]);
        switch (_recipe.Method)
        {
            case Method.L1:
                Minimise(_main, _sparsity!, parameters.Step(Knob.SparseStep, weights.Alpha), _recipe.Main);
                break;
            case Method.Complementary:
                Complementary(data, weights, skipsPlainTv);
                break;
            case Method.BackwardBackward:
                BackwardBackward(weights);
                break;
            default:
                IRegulariser penalty = (IRegulariser?)_analysis ?? _tv!;
                Minimise(_main, penalty, parameters.Step(Knob.ImageStep, weights.Alpha + weights.Beta), _recipe.Main);
                Reweight(penalty);
                break;
        }

        DrawToBounds();
    }

    /// <summary>Algorithm 1 of arXiv:2304.11599.</summary>
    private void Complementary(Plane data, Weights weights, bool skipsPlainTv)
    {
        Problem sparse = _sparse!;
        double mu = weights.Mu, beta = weights.Beta;
        for (int n = 0; n < _recipe.OuterSteps && !_monitor.IsOutOfTime; n++, beta *= _recipe.BetaRatio)
        {
            // θ-step. Its two data terms fold into one with target (v + μKu)/(1+μ). The paper starts from u = 0, which
            // shrinks the first target; starting from Ku = v instead makes one outer step enough.
            if (n > 0 || _recipe.IsPaper)
            {
                Project(_main.Image, data, 1 / (1 + mu));
            }

            _sparsity!.Weight = weights.Alpha / (1 + mu);
            double step = _parameters.Step(Knob.SparseStep, _sparsity.Weight);
            Minimise(sparse, _sparsity, step, _recipe.Sparse, n == 0 ? SparseShare : 1);
            if (_main.Steps == 0)
            {
                sparse.Image.CopyTo(_main.Image);
            }

            if (_monitor.IsOutOfTime)
            {
                return;
            }

            // u-step: total variation, with KΨ*θ as its data.
            Project(sparse.Image, data, _recipe.IsExtended ? _parameters.Share(Knob.DataOdds) : 0);
            _tv!.Weight = beta / mu;
            if (!skipsPlainTv)
            {
                Minimise(_main, _tv, _parameters.Step(Knob.ImageStep, _tv.Weight), _recipe.Main);
            }
        }

        Reweight(_tv!);
        if (_recipe.TwoLevelRounds > 0)
        {
            // The curvelet image knows nothing of the bounds; a two-level image would meet its projections with false holes.
            data.CopyTo(_fit.Target);
        }
    }

    private void BackwardBackward(Weights weights)
    {
        Problem fitted = _sparse!;
        double beta = weights.Beta;
        _analysis!.Anchor = (_main.Image, weights.Mu);
        for (int n = 0; n < _recipe.OuterSteps && !_monitor.IsOutOfTime; n++, beta *= _recipe.BetaRatio)
        {
            Minimise(fitted, _analysis, _parameters.Step(Knob.ImageStep, weights.Alpha), _recipe.Refinement);
            _tv!.Weight = beta / weights.Mu;
            _tv.Denoise(fitted.Image, 1, DenoisingSteps, _main.Image);
        }
    }

    /// <summary>Each round lowers a concave penalty on the gradient by its tangent, which is a weighted TV.</summary>
    private void Reweight(IRegulariser penalty)
    {
        if (_tv is not TotalVariation<CellStencil> tv)
        {
            return;
        }

        tv.Weight *= _parameters[Knob.Regain];
        var easing = new Easing(
            (float)(_parameters[Knob.Edge] * _parameters.Amplitude),
            (float)_parameters.Share(Knob.AlongOdds),
            (float)_parameters.Share(Knob.BlurOdds));
        for (int round = 0; round < _recipe.Reweightings && !_monitor.IsOutOfTime; round++)
        {
            _guide!.Follow(_main.Image, easing, tv.Spare);
            Minimise(_main, penalty, _parameters.Step(Knob.ReweightedStep, tv.Weight), _recipe.Refinement);
        }
    }

    /// <summary>
    /// Raises a concave penalty by rounds, so that the image is not fixed before the data have had their say. At full height it
    /// is the TV weight over the amplitude; results change little from half of that to twice.
    /// </summary>
    private void DrawToBounds()
    {
        Knob step = _recipe.IsExtended && _recipe.Reweightings > 0 ? Knob.ReweightedStep : Knob.ImageStep;
        for (int round = 1; round <= _recipe.TwoLevelRounds && !_monitor.IsOutOfTime; round++)
        {
            _twoLevel!.Weight = (double)round / _recipe.TwoLevelRounds * _tv!.Weight / _parameters.Amplitude;
            Minimise(_main, _twoLevel, _parameters.Step(step, _tv.Weight), _recipe.Refinement with { Tolerance = 0 });
        }
    }

    /// <summary>Makes the target an image's projections, moved by a share of the way to the data.</summary>
    private void Project(Plane image, Plane data, double dataShare)
    {
        _projector.Forward(image, _fit.Target);
        PlaneMath.Blend(_fit.Target, data, (float)dataShare);
    }

    private void Minimise(Problem problem, IRegulariser regulariser, double step, Stopping stopping, double budgetShare = 1)
    {
        _core.Start(problem, step);
        _monitor.BeginStep(stopping, budgetShare);
        while (_monitor.Continues(_core.Step(problem, regulariser, step), problem.Image))
        {
        }
    }
}
