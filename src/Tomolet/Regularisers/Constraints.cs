using System.Numerics.Tensors;
using Tomolet.Vectorization;

namespace Tomolet.Regularisers;

/// <summary>What is known of each pixel: bounds inside the support, and zero outside it.</summary>
internal sealed unsafe class Constraints
{
    public Constraints(ImageGrid grid, float lower, float upper, ReadOnlySpan<bool> support, Workspace workspace)
    {
        (Lower, Upper) = (lower, upper);
        Plane rows = workspace.NewPlane(support.IsEmpty ? 1 : grid.Height, grid.Width);
        for (int pixel = 0; pixel < rows.Rows * grid.Width; pixel++)
        {
            rows[pixel / grid.Width][pixel % grid.Width] = support.IsEmpty || support[pixel] ? 1 : 0;
        }

        Support = support.IsEmpty ? new Plane(rows[0], grid.Height, grid.Width, stride: 0) : rows;
    }

    public float Lower { get; }

    public float Upper { get; }

    /// <summary>1 inside and 0 outside, which includes the padding of each row.</summary>
    public Plane Support { get; }

    public void Apply(Plane image)
    {
        bool isFree = Support.Stride == 0 && float.IsInfinity(Lower) && float.IsInfinity(Upper);
        for (int row = 0; !isFree && row < image.Rows; row++)
        {
            TensorPrimitives.Clamp(image.Row(row), Lower, Upper, image.Row(row));
            TensorPrimitives.Multiply(image.Row(row), Support.Row(row), image.Row(row));
        }
    }
}
