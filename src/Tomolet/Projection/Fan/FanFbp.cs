using System.Numerics.Tensors;
using Tomolet.Vectorization;

namespace Tomolet.Projection;

/// <summary>
/// Fan beam. Its back projection weighs by the inverse square of the distance, so it is not the projector's adjoint.
/// </summary>
internal sealed class FanFbp : FilteredBackProjection
{
    private readonly FanGeometry _geometry;
    private readonly Plane _weights;

    public FanFbp(FanGeometry geometry, ImageGrid grid, RampFilter filter, Workspace workspace)
        : base(geometry, grid, filter, distance => KernelGain(geometry, distance), workspace) =>
        (_geometry, _weights) = (geometry, Redundancy.Plan(geometry, grid, workspace));

    public override IViewSmear PlanSmear() => new FanSmear(_geometry, Grid, _geometry.Center + LeftTail, Workspace);

    protected override void Weigh(int view, ReadOnlySpan<float> values, Span<float> weighted) =>
        TensorPrimitives.Multiply(values, _weights.Row(view), weighted);

    protected override Action<Plane, Plane> PlanBackProjection()
    {
        (IViewSmear smear, var sum) = (PlanSmear(), new TwoWaySum(Grid.Height, Grid.Width, Workspace));
        return (filtered, image) =>
        {
            sum.Clear();
            smear.Add(filtered, 0, sum);
            sum.CopyTo(image);
        };
    }

    /// <summary>On an arc the ramp's kernel gains (γ/sin γ)². No pixel's ray is near half a turn from a bin's.</summary>
    private static double KernelGain(FanGeometry geometry, int distance)
    {
        double gamma = distance * geometry.BinSize / geometry.SourceDetector;
        return geometry.Detector == DetectorShape.Flat || distance == 0 ? 1
            : gamma < 3 ? Math.Pow(gamma / Math.Sin(gamma), 2)
            : 0;
    }
}
