using CsCheck;
using Tomolet.Simulation;
using static Tomolet.Tests.Numbers;
using static Tomolet.Tests.Scans;

namespace Tomolet.Tests.Operators;

[Trait("Category", "Kernel")]
public class FanTests
{
    private static readonly Gen<(FanGeometry, ImageGrid)> Shapes = Gen.Select(
        Gen.Int[1, 150], Gen.Int[1, 150], Gen.Int[1, 120], Gen.Double[-400, 400].Array[1, 30],
        Gen.Double[1.05, 6], Gen.Double[0, 1], Gen.Enum<DetectorShape>(),
        (width, height, bins, degrees, distance, center, detector) =>
        {
            var grid = new ImageGrid(width, height, 0.7);
            double source = distance * grid.CornerRadius;
            double binSize = 2.4 * grid.CornerRadius / bins;
            Angles angles = Angles.FromDegrees(degrees);
            return (new FanGeometry(angles, bins, binSize, source, 2 * source, center * (bins - 1), detector), grid);
        });

    [Fact]
    public void Back_is_the_adjoint_of_forward() => Shapes.ForAll(60, shape =>
    {
        using var projector = new Projector(shape.Item1, shape.Item2, OneThread);
        float[] x = Noise(shape.Item2.Length, 1), y = Noise(shape.Item1.Length, 2), back = projector.Back(y);
        AssertAdjoint(x, projector.Forward(x), y, back);
    });

    [Fact]
    public void Forward_agrees_with_josephs_method_in_double_precision_on_a_smooth_image() => Shapes.ForAll(40, shape =>
    {
        (FanGeometry fan, var grid) = (shape.Item1, new ImageGrid(97, 120, shape.Item2.CornerRadius / 78));
        float[] image = [.. Enumerable.Range(0, grid.Length)
            .Select(i => float.Exp(-float.Pow((i % 97 - 40) / 12f, 2) - float.Pow((i / 97 - 66) / 17f, 2)))];
        double[] expected = [.. Enumerable.Range(0, fan.Length).Select(i =>
        {
            (double angle, double offset) = RayFromItsEnds(fan, i / fan.Bins, i % fan.Bins);
            return ReferenceProjector.Joseph(image, grid, angle, offset);
        })];
        using var projector = new Projector(fan, grid, OneThread);
        // 0.2% of the largest integral, which is 30 pixels.
        Assert.All(
            projector.Forward(image).Zip(expected), ray => Assert.Equal(ray.Second, ray.First, 0.002 * 30 * grid.PixelSize));
    });

    [Theory]
    [InlineData(DetectorShape.Flat, 2700)]
    [InlineData(DetectorShape.Flat, 400)]
    [InlineData(DetectorShape.Curved, 400)]
    public void Ellipses_project_to_their_analytic_integrals(DetectorShape detector, double source)
    {
        var geometry = new FanGeometry(Angles.DegreeRange(0, 360, 13), 700, 1.5, source, 1.5 * source, 340.7, detector);
        var phantom = EllipsePhantom.Thorax(512);
        using var projector = new Projector(geometry, new ImageGrid(512, 512));
        Assert.InRange(Error(projector.Forward(phantom.Rasterise(projector.Grid)), phantom.Project(geometry)), 0, 0.01);
    }

    [Theory]
    [InlineData(DetectorShape.Flat, 360, 59.5)]
    [InlineData(DetectorShape.Curved, 360, 62.8)]
    [InlineData(DetectorShape.Flat, 236, 59.5)]
    [InlineData(DetectorShape.Curved, 240, 59.5)]
    [InlineData(DetectorShape.Flat, 300, 57)]
    [InlineData(DetectorShape.Flat, 360, 15)]
    public void Fbp_recovers_a_disc_from_full_short_and_offset_scans(DetectorShape detector, double degrees, double center)
    {
        var geometry = new FanGeometry(Angles.DegreeRange(100, 100 + degrees, 1), 120, 0.6, 36, 72, center, detector);
        var grid = new ImageGrid(64, 64, 0.4);
        float[] image = Solve(
            geometry, grid, Disc(0.02, 9, 1.5, -1).Project(geometry), new() { Method = Method.Fbp, Filter = RampFilter.Hann });
        float[] inside = Disc(1, 7.5, 1.5, -1).Rasterise(grid);
        Assert.All(image.Where((_, i) => inside[i] == 1), value => Assert.Equal(0.02, value, 0.0003));
    }

    [Fact]
    public void The_edges_of_the_visible_wedge_spread_over_the_fan()
    {
        var wedge = VisibleWedge.Of(new FanGeometry(Angles.DegreeRange(20, 80, 1), 101, 1, 100, 200));
        Assert.Equal((19.5, 60, 14.04), (Degrees(wedge.Start), Degrees(wedge.Width), Degrees(wedge.Spread)));

        static double Degrees(double radians) => Math.Round(double.RadiansToDegrees(radians), 2);
    }

    [Theory]
    [MemberData(nameof(Methods), MemberType = typeof(Scans))]
    public void Every_method_works_and_a_narrow_fan_does_as_well_as_a_parallel_beam(Method method)
    {
        var parallel = new ParallelGeometry(LimitedFan.Angles, LimitedFan.Bins, LimitedFan.BinSizeAtAxis, LimitedFan.Center);
        var narrow = new FanGeometry(LimitedFan.Angles, LimitedFan.Bins, LimitedFan.BinSizeAtAxis, 5000, 5000, LimitedFan.Center);
        Assert.InRange(Score(narrow), Score(parallel) - 0.7, 60);
        // In a wide fan, the side away from the source is seen over some 17° less.
        Assert.InRange(Score(LimitedFan), Score(parallel) - 3.5, 60);

        double Score(ScanGeometry scan) => Psnr(Solve(scan, Grid, Noisy(scan), new() { Method = method }));
    }

    [Fact]
    public void Impossible_distances_are_named()
    {
        Assert.Matches(
            "100 from the source.*before the axis, 150",
            Assert.Throws<ArgumentException>(() => new FanGeometry(Limited.Angles, 9, 1, 150, 100)).Message);
        var close = new FanGeometry(Limited.Angles, 9, 1, 40, 100);
        Assert.Matches(
            "source, 40 .* inside the image.* 64 × 64 .* 45.2548",
            Assert.Throws<ArgumentException>(() => new Reconstructor(close, Grid)).Message);
    }

    /// <summary>The line from the source to the bin, as the conventions place them.</summary>
    private static (double Angle, double Offset) RayFromItsEnds(FanGeometry fan, int view, int bin)
    {
        (double sin, double cos) = Math.SinCos(fan.Angles.Radians[view]);
        double u = (bin - fan.Center) * fan.BinSize;
        (double sideways, double ahead) = fan.Detector == DetectorShape.Flat
            ? (u, fan.SourceDetector)
            : Math.SinCos(u / fan.SourceDetector);
        double normal = Math.Atan2(ahead * cos + sideways * sin, sideways * cos - ahead * sin) - Math.PI / 2;
        return (normal, fan.SourceOrigin * (sin * Math.Cos(normal) - cos * Math.Sin(normal)));
    }
}
