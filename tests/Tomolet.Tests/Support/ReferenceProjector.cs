namespace Tomolet.Tests;

/// <summary>Projectors as their definitions read, in double precision, sharing no code with the library's.</summary>
internal static class ReferenceProjector
{
    /// <summary>Joseph's line integral along x·cos + y·sin = offset.</summary>
    public static double Joseph(float[] image, ImageGrid grid, double angle, double offset)
    {
        (double sin, double cos) = Math.SinCos(angle);
        double middleX = (grid.Width - 1) / 2.0, middleY = (grid.Height - 1) / 2.0, s = offset / grid.PixelSize;
        double sum = Math.Abs(cos) >= Math.Abs(sin)
            ? Enumerable.Range(0, grid.Height)
                .Sum(row => Linear(middleX + (s - (middleY - row) * sin) / cos, column => Pixel(row, column)))
            : Enumerable.Range(0, grid.Width)
                .Sum(column => Linear(middleY - (s - (column - middleX) * cos) / sin, row => Pixel(row, column)));
        return sum * grid.PixelSize / Math.Max(Math.Abs(cos), Math.Abs(sin));

        double Pixel(int row, int column) =>
            row >= 0 && row < grid.Height && column >= 0 && column < grid.Width ? image[row * grid.Width + column] : 0;

        static double Linear(double at, Func<int, double> value) =>
            double.Lerp(value((int)Math.Floor(at)), value((int)Math.Floor(at) + 1), at - Math.Floor(at));
    }

    /// <summary>
    /// The library's model: Joseph's integrals one pixel apart along the middle row or column, then Catmull-Rom.
    /// </summary>
    public static double[] Parallel(float[] image, ParallelGeometry geometry, ImageGrid grid) =>
    [
        .. Enumerable.Range(0, geometry.Length).Select(i =>
        {
            double angle = geometry.Angles.Radians[i / geometry.Bins];
            double offset = (i % geometry.Bins - geometry.Center) * geometry.BinSize;
            (double sin, double cos) = Math.SinCos(angle);
            bool steep = Math.Abs(cos) >= Math.Abs(sin);
            double spacing = grid.PixelSize * (steep ? cos : sin);
            double first = ((steep ? grid.Width : grid.Height) - 1) / 2.0, at = offset / spacing + first;
            return Enumerable.Range((int)Math.Floor(at) - 1, 4)
                .Sum(ray => CatmullRom(at - ray) * Joseph(image, grid, angle, (ray - first) * spacing));
        }),
    ];

    private static double CatmullRom(double x) => Math.Abs(x) switch
    {
        < 1 and var d => 1 - 2.5 * d * d + 1.5 * d * d * d,
        < 2 and var d => 2 - 4 * d + 2.5 * d * d - 0.5 * d * d * d,
        _ => 0,
    };
}
