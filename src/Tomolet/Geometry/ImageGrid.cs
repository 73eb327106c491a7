namespace Tomolet;

/// <summary>
/// The pixels of a slice: row-major, row 0 on top, centred on the axis of rotation.
/// A pixel's centre is at <c>x = (column − (Width−1)/2)·PixelSize</c>, <c>y = ((Height−1)/2 − row)·PixelSize</c>.
/// </summary>
public sealed class ImageGrid
{
    /// <summary>The largest width or height.</summary>
    internal const int MaxSize = 32768;

    /// <summary>Describes an image of square pixels.</summary>
    /// <param name="width">The number of columns.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="pixelSize">The side of a pixel, in the geometry's unit of length.</param>
    public ImageGrid(int width, int height, double pixelSize = 1)
    {
        Width = Require.InRange(width, 1, MaxSize, "The image width");
        Height = Require.InRange(height, 1, MaxSize, "The image height");
        PixelSize = Require.Positive(pixelSize, "The pixel size");
    }

    /// <summary>The number of columns.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    /// <summary>The side of a pixel, in the geometry's unit of length.</summary>
    public double PixelSize { get; }

    /// <summary>The number of values in an image.</summary>
    public int Length => Width * Height;

    /// <summary>How far the corners are from the axis.</summary>
    internal double CornerRadius => double.Hypot(Width, Height) / 2 * PixelSize;
}
