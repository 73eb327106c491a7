using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Tomolet.Fourier;
using Tomolet.Optimization;
using Tomolet.Vectorization;

namespace Tomolet.Terms;

/// <summary>
/// The data term ½·Σ (Kx − Target)²/Variance, with lengths in pixels.
/// The dual step is a ramp filter along the detector, which makes KᵀRK nearly flat on what the scan sees.
/// </summary>
internal sealed unsafe class DataFit : IDataTerm
{
    private const int PowerIterations = 12, LanczosSteps = 16;

    /// <summary>
    /// Estimates approach the norm from below, and the over-relaxed iteration can diverge on one that is 1% too low.
    /// </summary>
    private const double NormMargin = 1.05;

    /// <summary>The share of the safe step that goes to the values in gaps, and again to outliers, where there are any.</summary>
    private const double GapShare = 0.25;

    /// <summary>One view in so many can be held back.</summary>
    private const int HeldBackPeriod = 8;

    private readonly WorkerTeam _team;
    private readonly ILinearOperator _projector;
    private readonly SinogramGaps? _gaps;
    private readonly LineFilter _filter;
    private readonly DualRamp _dualRamp;
    private readonly double[] _ramp;
    private readonly Plane _residual;

    private float _gapStep;

    /// <summary>The share of y that <see cref="Drift"/> takes from it in a step.</summary>
    private float _leak;

    /// <summary>The rows in a view while views are held back; otherwise 0.</summary>
    private int _rowsInView;

    /// <summary>Before any step, call <see cref="MeasureNorm"/> or set <see cref="Norm"/>.</summary>
    public DataFit(ILinearOperator projector, DualRamp ramp, SinogramGaps? gaps, Func<Plane> newSinogram, Workspace workspace)
    {
        (_team, _projector, _gaps, _dualRamp) = (workspace.Team, projector, gaps, ramp);
        (Target, Variance, _residual) = (newSinogram(), newSinogram(), newSinogram());
        workspace.Prepare(() => Variance.Fill(1));
        _filter = new LineFilter(Target.Columns, workspace);
        _ramp = [.. Enumerable.Range(0, _filter.Length / 2 + 1).Select(k => ramp.At((double)k / _filter.Length))];
    }

    public Plane Target { get; }

    /// <summary>At least ‖KᵀRK‖. A change takes effect with the next primal step that is set.</summary>
    public double Norm { get; set; }

    /// <summary>Each value's variance relative to the others'; 1 for plain least squares.</summary>
    public Plane Variance { get; }

    public double LargestVariance { get; private set; } = 1;

    /// <summary>
    /// Errors that vary slowly along the detector, as scatter, hardening and a drifting beam do, add this over the frequency to
    /// the variance. It is the frequency, in cycles a bin, at which they match the noise.
    /// </summary>
    public double Drift { get; set; }

    /// <summary>The frequency from which the dual step's ramp is flat.</summary>
    public double RampTop => _ramp[^1];

    public bool HasGaps => _gaps is not null;

    /// <summary>Gross errors, which make the term Huber's.</summary>
    public Outliers? Outliers { get; set; }

    /// <summary>A blur that the image goes through before it is projected.</summary>
    public ImageBlur? Blur { get; set; }

    /// <summary>Leaves some of a scan's views out of the fit, from a dual variable of zero. 0 takes all again.</summary>
    public void HoldBackViews(int views) => _rowsInView = views == 0 ? 0 : Target.Rows / views;

    /// <summary>Compares an image's projections with the views that are held back. Set the primal step again after it.</summary>
    public Prediction Predict(Plane image, Plane data)
    {
        _projector.Forward(image, _residual);
        double size = 0;
        for (int row = 0; row < data.Rows; row++)
        {
            Span<float> difference = _residual.Row(row);
            if (IsHeldBack(row))
            {
                TensorPrimitives.Subtract(difference, data.Row(row), difference);
                size += TensorPrimitives.SumOfSquares<float>(data.Row(row));
            }
            else
            {
                difference.Clear();
            }
        }

        _gaps?.Fill(_residual, 0);
        double relative = Math.Sqrt(PlaneMath.SumOfSquares(_residual) / size);
        for (int k = 0; k < _ramp.Length; k++)
        {
            _filter.SetGain(k, Math.Sqrt(_ramp[k]));
        }

        _team.Run(new FilterResidual(this), RowBlocks.Count(data.Rows));
        return new Prediction(relative, PlaneMath.SumOfSquares(_residual));
    }

    /// <summary>Makes the target an image's projections, moved by a share of the way to the data.</summary>
    public void AimAt(Plane image, Plane data, double dataShare)
    {
        if (dataShare == 1)
        {
            data.CopyTo(Target);
            return;
        }

        _projector.Forward(image, Target);
        PlaneMath.Blend(Target, data, (float)dataShare);
    }

    /// <summary>Kx − Target.</summary>
    public void Residual(Plane image, Plane result)
    {
        _projector.Forward(image, result);
        PlaneMath.AddScaled(result, Target, -1);
        _gaps?.Fill(result, 0);
    }

    /// <summary>Gives all values one variance. At 0, only <see cref="Drift"/> keeps the term from being a constraint.</summary>
    public void WeighEvenly(float variance)
    {
        Variance.Fill(variance);
        LargestVariance = variance;
    }

    /// <summary>Which values of a row were measured; empty if all were.</summary>
    public ReadOnlySpan<bool> MeasuredIn(int row) => _gaps is null ? [] : _gaps.InView(row);

    /// <summary>Sets the variances that a law predicts for these data.</summary>
    public void WeighByNoise(Plane data, in NoiseLaw law)
    {
        for (int view = 0; view < data.Rows; view++)
        {
            // Weights taken from the noisy values themselves would favour those that came out low.
            Span<float> values = data.Row(view), variance = Variance.Row(view);
            values.CopyTo(variance);
            if (values.Length > 2)
            {
                TensorPrimitives.Add(values[..^2], values[2..], variance[1..^1]);
                TensorPrimitives.Divide(variance[1..^1], 2, variance[1..^1]);
            }

            TensorPrimitives.Clamp(variance, 0, (float)law.Peak, variance);
            TensorPrimitives.Multiply(variance, (float)(law.Growth / law.Peak), variance);
            TensorPrimitives.Exp(variance, variance);
            TensorPrimitives.Multiply(variance, law.Air, variance);
            TensorPrimitives.Add(variance, law.Floor, variance);
        }

        LargestVariance = law.Largest;
    }

    /// <summary>Finds the norm that sets the dual step. It overwrites an iterate.</summary>
    public void MeasureNorm(Iterate scratch)
    {
        for (int k = 0; k < _ramp.Length; k++)
        {
            _filter.SetGain(k, _ramp[k]);
        }

        double rough = PowerIteration.LargestEigenvalue(
            (image, factor) => Apply(image, factor, null, image), PowerIterations, scratch.Image);

        // Zero means that no ray meets the image; then any step is safe.
        Norm = NormMargin * (rough > 0 ? rough : 1);

        // Power iteration misses the modes of a few pixels where the detector ends just short of the image's corners.
        double norm = Lanczos.LargestEigenvalue(
            (image, result) => Apply(image, 1, _gaps, result), LanczosSteps, scratch.Image, scratch.Relaxed, scratch.Ahead);
        Norm = norm > Norm ? NormMargin * norm : Norm;

        void Apply(Plane image, float factor, SinogramGaps? gaps, Plane result)
        {
            scratch.Dual.Fill(0);
            Ascend(image, scratch.Dual, factor, gaps);
            Gradient(scratch.Dual, result);
        }
    }

    public void SetPrimalStep(double primalStep)
    {
        double dualStep = (1 - (_gaps is null ? 0 : GapShare) - (Outliers is null ? 0 : GapShare)) / (primalStep * Norm);
        _gapStep = (float)(GapShare / (dualStep * _ramp[^1]));
        _leak = (float)(Drift / (Drift + 1 / dualStep));
        for (int k = 0; k < _ramp.Length; k++)
        {
            _filter.SetGain(k, 1 / (1 / (dualStep * _ramp[k]) + Drift / _ramp[k] + LargestVariance));
        }
    }

    /// <summary>
    /// <c>y += relaxation·(Σ⁻¹ + c)⁻¹(Kx − Target − Variance·y)</c>, with Σ the scaled ramp and c the largest variance.
    /// This is the proximal step in the metric Σ⁻¹ + c − Variance, which is at least Σ⁻¹, so uneven variances keep it safe.
    /// The drift's variance is a multiple of Σ⁻¹, so it needs no filter of its own.
    /// </summary>
    public void Ascend(Plane image, Plane dual, float relaxation)
    {
        Blur?.Apply(image);
        Ascend(image, dual, relaxation, _gaps);
    }

    public void Gradient(Plane dual, Plane result)
    {
        _projector.Adjoint(dual, result);
        Blur?.Apply(result);
    }

    private bool IsHeldBack(int row) => _rowsInView > 0 && row / _rowsInView % HeldBackPeriod == HeldBackPeriod / 2;

    private void Ascend(Plane image, Plane dual, float relaxation, SinogramGaps? gaps)
    {
        _projector.Forward(image, _residual);
        using StageClock.Lap lap = _team.Clock.Time(Stage.Filtering);
        _team.Run(new DualStep(this, dual, gaps, relaxation), RowBlocks.Count(dual.Rows));
    }

    private readonly struct FilterResidual(DataFit fit) : IKernel
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V> => fit._filter.Apply<V>(fit._residual, fit._residual, item, worker);
    }

    private readonly struct DualStep(DataFit fit, Plane duals, SinogramGaps? gaps, float relaxation) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, duals.Rows);
            nint count = (end - first) * duals.Stride;
            float* residual = fit._residual[first], target = fit.Target[first];
            float* variance = fit.Variance[first], dual = duals[first];
            V leak = fit._leak, leaked = (float)(fit._leak * fit.LargestVariance);
            for (nint i = 0; i < count; i += V.Count)
            {
                V expected = V.MultiplyAdd(V.Load(variance + i) - leaked, V.Load(dual + i), V.Load(target + i));
                (V.Load(residual + i) - expected).Store(residual + i);
            }

            fit.Outliers?.Descend<V>(first, end, duals, fit.Variance, fit._gapStep, relaxation, fit._residual);
            for (int view = first; gaps is not null && view < end; view++)
            {
                gaps.Descend(view, duals[view], fit._gapStep, fit._dualRamp, relaxation, fit.Target[view], fit._residual[view]);
            }

            for (int row = first; row < end; row++)
            {
                if (fit.IsHeldBack(row))
                {
                    fit._residual.Row(row).Clear();
                }
            }

            fit._filter.Apply<V>(fit._residual, fit._residual, item, worker);
            V step = relaxation;
            for (nint i = 0; i < count; i += V.Count)
            {
                V last = V.Load(dual + i);
                V.MultiplyAdd(V.Load(residual + i) - leak * last, step, last).Store(dual + i);
            }
        }
    }
}
