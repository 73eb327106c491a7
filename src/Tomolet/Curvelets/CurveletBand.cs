using Tomolet.Curvelets;

namespace Tomolet;

/// <summary>
/// One band of a <see cref="CurveletTransform"/>: a row-major grid of coefficients that spans the image,
/// and the few zero rows and columns after it that make a size fast to transform.
/// </summary>
public readonly record struct CurveletBand
{
    internal CurveletBand(Tile tile, int offset, int rows, int columns) =>
        (Scale, DirectionRadians, IsVisible, Offset, Rows, Columns) =
            (tile.Scale, tile.Direction, tile.IsVisible, offset, rows, columns);

    /// <summary>0 for the low-pass band, and from 1 up for the rings from coarse to fine.</summary>
    public int Scale { get; }

    /// <summary>The direction of its frequencies, from 0 to π: the angle of the view that measures them.</summary>
    public double DirectionRadians { get; }

    /// <summary>Whether the scan measures that direction.</summary>
    public bool IsVisible { get; }

    /// <summary>Where it starts among the coefficients.</summary>
    public int Offset { get; }

    /// <summary>The height of its grid.</summary>
    public int Rows { get; }

    /// <summary>The width of its grid.</summary>
    public int Columns { get; }

    /// <summary>The number of its coefficients.</summary>
    public int Length => Rows * Columns;
}
