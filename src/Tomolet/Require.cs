using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;

namespace Tomolet;

/// <summary>The checks at the public edge. Past them, kernels trust their pointers and lengths.</summary>
internal static class Require
{
    public static T InRange<T>(T value, T least, T most, string what)
        where T : INumber<T> =>
        value >= least && value <= most
            ? value
            : throw new ArgumentException($"{what} is {value}; it must be from {least} to {most}.");

    public static double Positive(double value, string what) =>
        value > 0 && double.IsFinite(value)
            ? value
            : throw new ArgumentException($"{what} is {value}; it must be above 0 and finite.");

    public static double NotNegative(double value, string what) =>
        value >= 0 && double.IsFinite(value)
            ? value
            : throw new ArgumentException($"{what} is {value}; it must be 0 or more, and finite.");

    public static T Defined<T>(T value, string what)
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new ArgumentException($"{what} is {value}; choose from {string.Join(", ", Enum.GetNames<T>())}.");

    public static void Length(int length, int expected, string what)
    {
        if (length != expected)
        {
            throw new ArgumentException($"{what} has {length} values, but {expected} are needed.");
        }
    }

    /// <summary>Views a flat span as rows, once it is known to be just that long.</summary>
    public static ReadOnlySpan2D<float> Rows(ReadOnlySpan<float> values, int rows, int columns, string what)
    {
        FlatShape(values.Length, rows, columns, what);
        return values.AsSpan2D(rows, columns);
    }

    /// <inheritdoc cref="Rows(ReadOnlySpan{float}, int, int, string)"/>
    public static Span2D<float> Rows(Span<float> values, int rows, int columns, string what)
    {
        FlatShape(values.Length, rows, columns, what);
        return values.AsSpan2D(rows, columns);
    }

    public static void Shape(ReadOnlySpan2D<float> values, int rows, int columns, string what)
    {
        if (values.Height != rows || values.Width != columns)
        {
            string hint = values.Height == columns && values.Width == rows ? " It would fit if transposed." : "";
            throw new ArgumentException($"{what} is {values.Height} × {values.Width}, but {rows} × {columns} is needed.{hint}");
        }
    }

    public static void ImageAndSinogram(
        ReadOnlySpan2D<float> image, ImageGrid grid, ReadOnlySpan2D<float> sinogram, ScanGeometry geometry)
    {
        Shape(sinogram, geometry.Views, geometry.Bins, "The sinogram (views × bins)");
        Shape(image, grid.Height, grid.Width, "The image");
        Apart(image, sinogram, "The image and the sinogram");
    }

    public static void Finite(ReadOnlySpan2D<float> values, string what)
    {
        for (int row = 0; row < values.Height; row++)
        {
            ReadOnlySpan<float> line = values.GetRowSpan(row);
            if (!TensorPrimitives.IsFiniteAll(line))
            {
                int column = 0;
                while (float.IsFinite(line[column]))
                {
                    column++;
                }

                throw new ArgumentException(
                    $"{what} holds {line[column]} at row {row}, column {column}; replace it with a finite value.");
            }
        }
    }

    public static void Apart(ReadOnlySpan<float> first, ReadOnlySpan<float> second, string both)
    {
        if (first.Overlaps(second))
        {
            throw Overlap(both);
        }
    }

    /// <summary>Element-wise work may run in place, but not on a shifted copy of its source.</summary>
    public static void SameOrApart(ReadOnlySpan<float> source, ReadOnlySpan<float> destination, string both)
    {
        if (source.Overlaps(destination, out int shift) && shift != 0)
        {
            throw Overlap(both);
        }
    }

    /// <summary>Compares row with row, so that two views side by side in one buffer pass.</summary>
    public static void Apart(ReadOnlySpan2D<float> first, ReadOnlySpan2D<float> second, string both)
    {
        for (int i = 0, j = 0; i < first.Height && j < second.Height && first.Width > 0 && second.Width > 0;)
        {
            ReadOnlySpan<float> a = first.GetRowSpan(i), b = second.GetRowSpan(j);
            Apart(a, b, both);
            _ = Unsafe.IsAddressLessThan(in a[0], in b[0]) ? i++ : j++;
        }
    }

    private static ArgumentException Overlap(string both) => new($"{both} overlap in memory; give each a buffer of its own.");

    private static void FlatShape(int length, int rows, int columns, string what)
    {
        if (length != (long)rows * columns)
        {
            throw new ArgumentException(
                $"{what} has {length} values, but {rows} × {columns} = {(long)rows * columns} are needed.");
        }
    }
}
