using Tomolet.Calibration;
using Tomolet.Preprocessing;

namespace Tomolet;

/// <summary>The smallest disc that holds an object, as its shadows show it. Lengths are the geometry's.</summary>
public sealed class DiscSupport
{
    private DiscSupport(double x, double y, double radius, double misfit) => (X, Y, Radius, Misfit) = (x, y, radius, misfit);

    /// <summary>The centre's x.</summary>
    public double X { get; }

    /// <summary>The centre's y.</summary>
    public double Y { get; }

    /// <summary>The radius.</summary>
    public double Radius { get; }

    /// <summary>
    /// The root mean square distance of the shadows' edges from the best circle. Above a bin or two, the object is not round.
    /// </summary>
    public double Misfit { get; }

    /// <summary>Fits a circle to the rays that graze the object, on either side in each view, where the detector has them.</summary>
    /// <exception cref="ArgumentException">The object's edges are not on the detector.</exception>
    public static DiscSupport Fit(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        Require.Finite(Require.Rows(sinogram, geometry.Views, geometry.Bins, "The sinogram"), "The sinogram");
        var air = AirLevel.Of(sinogram, geometry.Bins);
        List<(double[] Terms, double Offset)> tangents = [];
        for (int view = 0; view < geometry.Views; view++)
        {
            foreach (int side in (ReadOnlySpan<int>)[-1, 1])
            {
                if (Edge(sinogram.Slice(view * geometry.Bins, geometry.Bins), side, air) is { } bin)
                {
                    (double angle, double offset) = geometry.Ray(view, bin);
                    tangents.Add(([side, Math.Cos(angle), Math.Sin(angle)], offset));
                }
            }
        }

        // An offset detector sees one side, but from all around.
        bool isCircled = OffsetDetector.Is(geometry) && 4 * tangents.Count > 3 * geometry.Views;
        if (!isCircled && tangents.DistinctBy(tangent => tangent.Terms[0]).Count() < 2)
        {
            throw new ArgumentException(
                "No disc can be fitted: the views show no object with air on both sides. Give the support as a mask, or none.",
                nameof(sinogram));
        }

        var fit = new LeastSquares(3);
        tangents.ForEach(tangent => fit.Add(tangent.Terms, tangent.Offset));
        double[] circle = fit.Solve();
        double[] outside = [.. tangents.Select(t => t.Terms[0] * (t.Offset - Statistics.Dot(t.Terms, circle))).Order()];
        double misfit = Math.Sqrt(outside.Average(distance => distance * distance));
        // A round object keeps its best circle. Any other must still lie inside, stray values aside.
        double growth = misfit > geometry.BinSizeAtAxis ? outside[outside.Length * 99 / 100] : 0;
        return new DiscSupport(circle[1], circle[2], circle[0] + growth, misfit);
    }

    /// <summary>The pixels that the disc touches, as <see cref="ReconstructionOptions.Support"/> takes them.</summary>
    public bool[] ToMask(ImageGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        return [.. Enumerable.Range(0, grid.Length).Select(i => double.Hypot(
            (i % grid.Width - (grid.Width - 1) / 2.0) * grid.PixelSize - X,
            ((grid.Height - 1) / 2.0 - i / grid.Width) * grid.PixelSize - Y) < Radius + grid.PixelSize / 2)];
    }

    /// <summary>How far a ray runs inside the disc.</summary>
    internal double Chord((double Angle, double Offset) ray)
    {
        double distance = ray.Offset - X * Math.Cos(ray.Angle) - Y * Math.Sin(ray.Angle);
        return 2 * Math.Sqrt(Math.Max(0, Radius * Radius - distance * distance));
    }

    /// <summary>Where a view's shadow ends on one side, or null if it runs off the detector or there is none.</summary>
    private static double? Edge(ReadOnlySpan<float> view, int side, AirLevel air)
    {
        // Past the detector's blur, the square of a round object's shadow rises in a line from its edge.
        const int Skipped = 2, Fitted = 5;
        int start = side < 0 ? 0 : view.Length - 1, depth = 0;
        for (int run = 0; run < Skipped + Fitted; depth++)
        {
            if (depth == view.Length)
            {
                return null;
            }

            run = view[start - side * depth] > air.Threshold ? run + 1 : 0;
        }

        int first = depth - Skipped - Fitted;
        var line = new LeastSquares(2);
        for (int step = Skipped; step < Skipped + Fitted; step++)
        {
            line.Add([1, step], Math.Pow(view[start - side * (first + step)] - air.Offset, 2));
        }

        double[] square = line.Solve();
        return first == 0 ? null : start - side * (first + (square[1] > 0 ? Math.Clamp(-square[0] / square[1], -2, 1) : -0.5));
    }
}
