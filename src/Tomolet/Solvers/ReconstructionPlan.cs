using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using Tomolet.Projection;
using Tomolet.Regularisers;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>What may differ between two calls on one plan.</summary>
/// <param name="Weights">The weights asked for.</param>
/// <param name="WarmStart">Whether to start from where the last solve ended.</param>
/// <param name="Profile">What to base automatic choices on, in place of the sinogram's own profile.</param>
/// <param name="TimeBudget">See <see cref="SolveOptions.TimeBudget"/>.</param>
internal readonly record struct SolveRequest(
    WeightRequest Weights, bool WarmStart = false, DataProfile? Profile = null, TimeSpan? TimeBudget = null);

/// <summary>Takes a sinogram from the caller's units to a method's result.</summary>
internal sealed class ReconstructionPlan
{
    /// <summary>Solvers square values in single precision, which leaves this range for attenuation.</summary>
    private const double FaintestData = 1e-12, StrongestData = 1e15;

    /// <summary>An image that is this many times stronger or fainter than the next is a worse start than none.</summary>
    private const double MostWarmRatio = 100;

    private readonly double _pixelSize;
    private readonly Plane _data;
    private readonly SinogramGaps? _gaps;
    private readonly Constraints _constraints;
    private readonly SolveMonitor _monitor;
    private readonly DataProfiler _profiler;
    private readonly FilteredBackProjection? _fbp;
    private readonly IterativeSolver? _solver;

    /// <summary>Whether the solver's state is that of a finished solve.</summary>
    private bool _solved;

    private WeightRequest _lastWeights;
    private double _lastAmplitude;

    public ReconstructionPlan(ScanGeometry geometry, ImageGrid grid, ReconstructionOptions options, Workspace workspace)
    {
        var recipe = new Recipe(options);
        _data = workspace.NewPlane(geometry.Views, geometry.Bins);
        _gaps = options.Measured.Span.Contains(false) ? new SinogramGaps(options.Measured.Span, geometry.Bins) : null;
        _monitor = new SolveMonitor(recipe, options.Progress);
        _profiler = new DataProfiler(geometry, grid);
        Rule = new WeightRule(geometry, grid, recipe, _gaps?.MeasuredShare ?? 1);
        _pixelSize = grid.PixelSize;
        float lower = (float)recipe.LowerBound, upper = (float)(options.UpperBound ?? double.PositiveInfinity);
        _constraints = new Constraints(grid, lower, upper, options.Support.Span, workspace);
        if (options.Method == Method.Fbp)
        {
            _fbp = FilteredBackProjection.For(geometry, grid, options.Filter, workspace);
            Image = workspace.NewPlane(grid.Height, grid.Width);
        }
        else
        {
            _solver = new IterativeSolver(geometry, grid, recipe, _gaps, _constraints, _monitor, workspace);
            Image = _solver.Image;
        }
    }

    public Plane Image { get; }

    public WeightRule Rule { get; }

    public Plane CurveletImage => _solver?.CurveletImage is not { } image
        ? throw new InvalidOperationException(
            "This method has no curvelet step of its own; choose Complementary, BackwardBackward or L1.")
        : _solved ? image : throw new InvalidOperationException("There is no curvelet image yet; reconstruct a slice first.");

    /// <summary>Copies a sinogram in, with lengths in pixels and its gaps bridged.</summary>
    public void Load(ReadOnlySpan2D<float> sinogram)
    {
        sinogram.CopyTo(_data.Span);
        _gaps?.Fill(_data);
        Require.Finite(_data.Span, "The sinogram");
        double peak = 0;
        for (int view = 0; view < _data.Rows; view++)
        {
            peak = Math.Max(peak, Math.Abs(TensorPrimitives.MaxMagnitude<float>(_data.Row(view))) / _pixelSize);
        }

        if (peak is > StrongestData or (> 0 and < FaintestData))
        {
            throw new ArgumentException(
                $"The largest line integral over the pixel size is {peak:g3}, outside {FaintestData:g1} to {StrongestData:g1}; "
                + "rescale the data or the unit of length.");
        }

        PlaneMath.Scale(_data, (float)(1 / _pixelSize), _data);
    }

    public DataProfile Profile() => _profiler.Measure(_data, _gaps is null ? [] : _gaps.Measured);

    public ReconstructionResult Solve(in SolveRequest request, long start, CancellationToken cancellation)
    {
        _monitor.Begin(start, request.TimeBudget ?? TimeSpan.MaxValue, cancellation);
        if (_solver is null)
        {
            _fbp!.Run(_data, Image);
            _constraints.Apply(Image);
            return new ReconstructionResult { StopReason = StopReason.Direct };
        }

        DataProfile profile = request.Profile is { IsEmpty: false } given ? given : Profile();
        bool isAlike = profile.Amplitude / _lastAmplitude is > 1 / MostWarmRatio and < MostWarmRatio;
        if (!(request.WarmStart && _solved && isAlike))
        {
            _solver.Reset();
        }

        (_solved, _lastAmplitude) = (false, profile.Amplitude);
        SolveParameters parameters = default;
        if (!profile.IsEmpty)
        {
            parameters = Rule.Choose(profile, request.Weights);
            _solver.Solve(_data, profile, parameters, keepsEdges: request.Weights == _lastWeights);
            _lastWeights = request.Weights;
            if (!double.IsFinite(PlaneMath.SumOfSquares(Image)))
            {
                throw new ArgumentException(
                    "The weights are too large or small for these data in single precision; "
                    + "leave them unset, or scale Strength.");
            }
        }

        _constraints.Apply(Image);
        _solved = true;
        return new ReconstructionResult
        {
            Weights = Rule.InUserUnits(parameters.Weights),
            Iterations = _monitor.Iterations,
            StopReason = _monitor.StopReason,
            NoiseLevel = profile.Noise * _pixelSize,
        };
    }
}
