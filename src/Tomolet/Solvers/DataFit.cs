using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Tomolet.Fourier;
using Tomolet.Projection;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>
/// The data term ½·Σ (Kx − Target)²/Variance and its dual variable y, with lengths in pixels.
/// The dual step is a ramp filter along the detector, which makes KᵀRK nearly flat on what the scan sees.
/// </summary>
internal sealed unsafe class DataFit
{
    private const int PowerIterations = 12, LanczosSteps = 16;

    /// <summary>
    /// Estimates approach the norm from below, and the over-relaxed iteration can diverge on one that is 1% too low.
    /// </summary>
    private const double NormMargin = 1.05;

    /// <summary>The share of the safe step that goes to the values in gaps, where there are any.</summary>
    private const double GapShare = 0.25;

    private readonly WorkerTeam _team;
    private readonly ShearProjector _projector;
    private readonly SinogramGaps? _gaps;
    private readonly LineFilter _filter;
    private readonly double[] _ramp;
    private readonly Plane _residual;

    /// <summary>‖KᵀRK‖.</summary>
    private double _norm;

    private float _gapStep;

    public DataFit(
        ScanGeometry geometry,
        ImageGrid grid,
        ShearProjector projector,
        SinogramGaps? gaps,
        Plane spareImage,
        Workspace workspace)
    {
        (_team, _projector) = (workspace.Team, projector);
        Target = workspace.NewPlane(geometry.Views, geometry.Bins);
        Variance = workspace.NewPlane(geometry.Views, geometry.Bins);
        Variance.Fill(1);
        Dual = workspace.NewPlane(geometry.Views, geometry.Bins);
        _residual = workspace.NewPlane(geometry.Views, geometry.Bins);
        _filter = new LineFilter(geometry.Bins, workspace);

        // Above the frequency at which neighbouring views stop overlapping, KᵀK is flat already.
        double binsAcross = Math.Max(grid.Width, grid.Height) * grid.PixelSize / geometry.BinSizeAtAxis;
        double cap = 0.5 * geometry.Views / (VisibleWedge.Of(geometry).Width * binsAcross);
        double floor = Math.Min(cap, 0.3 / binsAcross);
        _ramp = [.. Enumerable.Range(0, _filter.Length / 2 + 1).Select(k => Math.Clamp((double)k / _filter.Length, floor, cap))];
        _norm = NormMargin * EstimateNorm(spareImage);
        _gaps = gaps;
    }

    public Plane Target { get; }

    /// <summary>Each value's variance relative to the others'; 1 for plain least squares.</summary>
    public Plane Variance { get; }

    public double LargestVariance { get; private set; } = 1;

    /// <summary>y. Methods that alternate between two problems keep one for each.</summary>
    public Plane Dual { get; set; }

    /// <summary>Sets the variances that a profile predicts for these data, relative to a typical ray's.</summary>
    public void WeighByNoise(Plane data, in DataProfile profile, double modelError)
    {
        double typical = profile.Noise * profile.Noise + modelError * modelError;
        float air = (float)(profile.AirNoise * profile.AirNoise / typical), floor = (float)(modelError * modelError / typical);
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

            TensorPrimitives.Clamp(variance, 0, (float)profile.Peak, variance);
            TensorPrimitives.Multiply(variance, (float)(profile.Growth / profile.Peak), variance);
            TensorPrimitives.Exp(variance, variance);
            TensorPrimitives.Multiply(variance, air, variance);
            TensorPrimitives.Add(variance, floor, variance);
        }

        LargestVariance = air * Math.Exp(profile.Growth) + floor;
    }

    /// <summary>
    /// Raises the norm if power iteration has missed a mode, as it does those of a few pixels where the detector ends just
    /// short of the image's corners. It goes on from the constructor's spare image, before any step is set.
    /// </summary>
    public void ConfirmNorm(Plane spareImage, Plane first, Plane second)
    {
        double norm = Lanczos.LargestEigenvalue(Apply, LanczosSteps, spareImage, first, second);
        _norm = norm > _norm ? NormMargin * norm : _norm;

        void Apply(Plane image, Plane result)
        {
            Dual.Fill(0);
            Ascend(image, 1);
            Gradient(result);
        }
    }

    /// <summary>Takes the largest dual step that is safe beside this primal step.</summary>
    public void SetPrimalStep(double primalStep)
    {
        double dualStep = (_gaps is null ? 1 : 1 - GapShare) / (primalStep * _norm);
        _gapStep = (float)(GapShare / (dualStep * _ramp[^1]));
        for (int k = 0; k < _ramp.Length; k++)
        {
            _filter.SetGain(k, 1 / (1 / (dualStep * _ramp[k]) + LargestVariance));
        }
    }

    /// <summary>
    /// <c>y += relaxation·(Σ⁻¹ + c)⁻¹(Kx − Target − Variance·y)</c>, with Σ the scaled ramp and c the largest variance.
    /// This is the proximal step in the metric Σ⁻¹ + c − Variance, which is at least Σ⁻¹, so uneven variances keep it safe.
    /// </summary>
    public void Ascend(Plane image, float relaxation)
    {
        _projector.Forward(image, _residual);
        using StageClock.Lap lap = _team.Clock.Time(Stage.Filtering);
        _team.Run(new DualStep(this, relaxation), RowBlocks.Count(Dual.Rows));
    }

    /// <summary>Kᵀy.</summary>
    public void Gradient(Plane image) => _projector.Back(Dual, image);

    private double EstimateNorm(Plane image)
    {
        for (int k = 0; k < _ramp.Length; k++)
        {
            _filter.SetGain(k, _ramp[k]);
        }

        // Noise on a constant has a part in every mode, the smooth ones included.
        uint noise = 1;
        for (int row = 0; row < image.Rows; row++)
        {
            foreach (ref float pixel in image.Row(row))
            {
                noise = noise * 1664525 + 1013904223;
                pixel = (noise >> 8) / (float)(1 << 24) - 0.4f;
            }
        }

        double norm = 0, length = Math.Sqrt(PlaneMath.SumOfSquares(image));
        for (int iteration = 0; iteration < PowerIterations && length > 0; iteration++)
        {
            Dual.Fill(0);
            Ascend(image, (float)(1 / length));
            Gradient(image);
            norm = length = Math.Sqrt(PlaneMath.SumOfSquares(image));
        }

        // Zero means that no ray meets the image; then any step is safe.
        return norm > 0 ? norm : 1;
    }

    private readonly struct DualStep(DataFit fit, float relaxation) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, fit.Dual.Rows);
            nint count = (end - first) * fit.Dual.Stride;
            float* residual = fit._residual[first], target = fit.Target[first];
            float* variance = fit.Variance[first], dual = fit.Dual[first];
            for (nint i = 0; i < count; i += V.Count)
            {
                V expected = V.MultiplyAdd(V.Load(variance + i), V.Load(dual + i), V.Load(target + i));
                (V.Load(residual + i) - expected).Store(residual + i);
            }

            for (int view = first; fit._gaps is not null && view < end; view++)
            {
                fit._gaps.Descend(view, fit.Dual[view], fit._gapStep, relaxation, fit.Target[view], fit._residual[view]);
            }

            fit._filter.Apply<V>(fit._residual, fit._residual, item, worker);
            V step = relaxation;
            for (nint i = 0; i < count; i += V.Count)
            {
                V.MultiplyAdd(V.Load(residual + i), step, V.Load(dual + i)).Store(dual + i);
            }
        }
    }
}
