using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;

namespace Tomolet;

/// <summary>The discrete gradient of total variation, and its negative adjoint. Both allocate nothing.</summary>
public static class FiniteDifferences
{
    /// <summary>An upper bound on ‖∇‖², for choosing step sizes.</summary>
    public const float SquaredNormBound = 8;

    /// <summary>Forward differences to the next column and the next row; zero in the last of each.</summary>
    public static void Gradient(ReadOnlySpan2D<float> image, Span2D<float> across, Span2D<float> down)
    {
        Check(image, across, down);
        Require.Apart(across, down, "The two components");
        for (int row = 0; row < image.Height && image.Width > 0; row++)
        {
            ReadOnlySpan<float> here = image.GetRowSpan(row);
            TensorPrimitives.Subtract(here[1..], here[..^1], across.GetRowSpan(row));
            across[row, image.Width - 1] = 0;
            TensorPrimitives.Subtract(image.GetRowSpan(Math.Min(row + 1, image.Height - 1)), here, down.GetRowSpan(row));
        }
    }

    /// <summary>The divergence −∇ᵀ of a field.</summary>
    public static void Divergence(ReadOnlySpan2D<float> across, ReadOnlySpan2D<float> down, Span2D<float> image)
    {
        Check(image, across, down);
        for (int row = 0; row < image.Height && image.Width > 0; row++)
        {
            Span<float> result = image.GetRowSpan(row);
            ReadOnlySpan<float> flow = across.GetRowSpan(row)[..^1];
            flow.CopyTo(result);
            result[^1] = 0;
            TensorPrimitives.Subtract(result[1..], flow, result[1..]);
            if (row + 1 < image.Height)
            {
                TensorPrimitives.Add(result, down.GetRowSpan(row), result);
            }

            if (row > 0)
            {
                TensorPrimitives.Subtract(result, down.GetRowSpan(row - 1), result);
            }
        }
    }

    private static void Check(ReadOnlySpan2D<float> image, ReadOnlySpan2D<float> across, ReadOnlySpan2D<float> down)
    {
        Require.Shape(across, image.Height, image.Width, "The component across");
        Require.Shape(down, image.Height, image.Width, "The component down");
        Require.Apart(image, across, "The image and a component");
        Require.Apart(image, down, "The image and a component");
    }
}
