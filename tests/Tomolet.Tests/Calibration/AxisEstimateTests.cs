using Tomolet.Calibration;
using Tomolet.Preprocessing;
using Tomolet.Simulation;

namespace Tomolet.Tests;

public class AxisEstimateTests
{
    [Theory]
    [InlineData(false, 4.3)]
    [InlineData(false, 94.6)]
    [InlineData(true, 7.8)]
    [InlineData(true, 91.25)]
    public void A_whole_turn_fixes_a_centre_near_the_detectors_edge(bool isFan, double center)
    {
        ScanGeometry middle = Scanner(isFan, 360, 100);

        Estimate found = RotationAxis.Find(middle, Noisy(EllipsePhantom.Thorax(160).Project(middle.With(center: center))));

        Assert.Equal(center, found.Value!.Value, Math.Min(0.15, found.Uncertainty));
    }

    [Theory]
    [InlineData(360)]
    [InlineData(200)]
    [InlineData(130)]
    public void A_beam_that_is_harder_on_one_side_leaves_the_centre_within_its_uncertainty(int degrees)
    {
        ScanGeometry middle = Scanner(isFan: true, degrees, 300);
        float[] sinogram = Noisy(EllipsePhantom.Thorax(260).Project(middle.With(center: 151.3)));

        Estimate found = RotationAxis.Find(middle, [.. sinogram.Select((value, i) => value * (1 + 0.03f * (i % 300) / 300))]);

        Assert.Equal(151.3, found.Value!.Value, degrees > 180 ? Math.Min(0.1, found.Uncertainty) : found.Uncertainty);
    }

    [Theory]
    [InlineData(360)]
    [InlineData(220)]
    [InlineData(140)]
    public void A_fan_tells_its_direction_and_a_parallel_beam_says_that_it_cannot(int degrees)
    {
        ScanGeometry fan = Scanner(isFan: true, degrees, 128), parallel = Scanner(isFan: false, degrees, 128);
        var phantom = new EllipsePhantom([new(1, 12, -9, 35, 24, 30), new(1, 25, 0, 6, 4, 0), new(-0.5, 0, -15, 5, 8, 0)]);
        float[] sinogram = Noisy(phantom.Project(fan));

        Assert.InRange(RotationDirection.Find(fan, sinogram).Value!.Value, 0, 1);
        Assert.InRange(RotationDirection.Find(RotationDirection.Reverse(fan), sinogram).Value!.Value, 1, 1e9);
        Assert.Contains("mirrors", RotationDirection.Find(parallel, phantom.Project(parallel)).Doubt);
    }

    [Theory]
    [InlineData(180, 1e6, -2.6, 1)]
    [InlineData(360, 1e6, 0, 1)]
    [InlineData(360, 200, 1.2, 1.5)]
    public void The_tilt_and_its_centre_are_found(int degrees, double distance, double tilt, double aspect)
    {
        var orbit = new ConeOrbit
        {
            SourceOrigin = distance,
            SourceDetector = distance,
            RowSize = aspect,
            Center = 33.2,
            CenterRow = 14,
            TiltDegrees = tilt,
        };
        Angles angles = Angles.DegreeRange(0, degrees, 4);
        float[] stack = Noisy(EllipsoidPhantom.Specimen(60).Project(orbit.Scan(angles, 40, 64), raysPerSide: 2));
        var fan = new FanGeometry(angles, 64, 1, distance, distance);

        var (found, center) = new AxisTilt(fan, stack, 14, aspect).Find(32.5);

        Assert.Equal(tilt, found.Value!.Value, 0.2);
        Assert.Equal(33.2, center.Value!.Value, 0.1);
    }

    [Fact]
    public void A_round_objects_rim_gives_the_centre_and_the_hardening_from_a_quarter_turn()
    {
        ScanGeometry middle = Scanner(isFan: true, 90, 200), scan = middle.With(center: 100.7);
        var disc = new EllipsePhantom([new(0.014, 3, -2, 85, 85, 0), new(-0.014, 10, 5, 12, 12, 0)]);
        float[] hardened = [.. disc.Project(scan).Select(path => (MathF.Sqrt(1 + 4 * 0.2f * path) - 1) / (2 * 0.2f))];

        Assert.Equal(100.7, RotationAxis.Find(middle, hardened).Value!.Value, 0.4);
        Assert.Equal(0.2, RimHardening.Find(scan, hardened)!.Value!.Value, 0.03);
        Assert.Null(RimHardening.Find(scan, EllipsePhantom.Thorax(180).Project(scan)));
    }

    [Theory]
    [InlineData(8.3)]
    [InlineData(60.5)]
    public void Parallel_FBP_weighs_an_offset_detector(double center)
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 360, 1.5), 76, center: center);
        var phantom = new EllipsePhantom([new(1, 3, -2, 50, 42, 20), new(0.5, -20, 10, 9, 6, 0)]);
        var grid = new ImageGrid(128, 128);
        float[] image = new float[grid.Length], truth = phantom.Rasterise(grid);
        using var fbp = new Reconstructor(geometry, grid, new() { Method = Method.Fbp });

        fbp.Reconstruct(phantom.Project(geometry), image);

        int[] inside = [.. Enumerable.Range(0, image.Length).Where(i => double.Hypot(i % 128 - 63.5, i / 128 - 63.5) < 36)];
        Assert.InRange(inside.Average(i => Math.Abs(image[i] - truth[i])), 0, 0.01);
    }

    private static ScanGeometry Scanner(bool isFan, int degrees, int bins) => isFan
        ? new FanGeometry(Angles.DegreeRange(0, degrees, 1.5), bins, 2, 2 * bins, 4 * bins)
        : new ParallelGeometry(Angles.DegreeRange(0, degrees, 1.5), bins);

    private static float[] Noisy(float[] sinogram)
    {
        PhotonNoise.Apply(sinogram, 3e4, 2 / sinogram.Max(), seed: 1);
        return sinogram;
    }
}
