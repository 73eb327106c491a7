using System.Numerics.Tensors;
using Tomolet.Vectorization;

namespace Tomolet.Projection;

/// <summary>Parallel beam, on the projector's own kernel.</summary>
internal sealed class ParallelFbp : FilteredBackProjection
{
    private readonly ParallelGeometry _withTails;
    private readonly float[] _weights = [];
    private readonly Plane? _offsetWeights;

    public ParallelFbp(ParallelGeometry geometry, ImageGrid grid, RampFilter filter, Workspace workspace)
        : base(geometry, grid, filter, _ => 1, workspace)
    {
        _withTails = geometry.Widened(LeftTail, FilteredBins - LeftTail - geometry.Bins);
        if (OffsetDetector.Is(geometry))
        {
            _offsetWeights = Redundancy.Plan(geometry, grid, workspace);
            return;
        }

        double[] ranges = new ViewSpacing(geometry.Angles, Math.PI).Weights;
        _weights = [.. ranges.Select(range => (float)(range * grid.PixelSize / geometry.BinSize))];
    }

    public override IViewSmear PlanSmear() => new ParallelSmear(_withTails, Grid, Workspace);

    protected override void Weigh(int view, ReadOnlySpan<float> values, Span<float> weighted)
    {
        if (_offsetWeights is { } weights)
        {
            TensorPrimitives.Multiply(values, weights.Row(view), weighted);
        }
        else
        {
            TensorPrimitives.Multiply(values, _weights[view], weighted);
        }
    }

    protected override Action<Plane, Plane> PlanBackProjection() => FourierProjector.IsFaster(_withTails, Grid)
        ? new FourierProjector(_withTails, Grid, Workspace).Interpolate
        : new ParallelProjector(_withTails, Grid, Workspace).Interpolate;
}
