using Tomolet.Simulation;
using static Tomolet.Tests.Numbers;

namespace Tomolet.Tests;

public class ZoomTests
{
    private static readonly ScanOptions HalfTurn =
        new() { Angles = Angles.DegreeRange(0, 180, 2), Reconstruction = new() { Execution = OneThread } };

    [Theory]
    [InlineData(32, 1, false)]
    [InlineData(33, 1, true)]
    [InlineData(64, 0.5, false)]
    public void A_small_grid_shows_its_part_of_the_object(int size, double pixel, bool isFan)
    {
        ScanOptions options = HalfTurn with { Size = size, PixelSize = pixel };
        options = isFan ? options with { SourceOrigin = 150, SourceDetector = 150 } : options;
        var phantom = new EllipsePhantom([new(1, 0, 0, 30, 24, 10), new(0.5, 4, -3, 8, 5, 40), new(2, -22, 3, 4, 4, 0)]);

        (double error, ScanReport report) = Solve(phantom, options, bins: 72);

        Assert.InRange(error, 0, 0.04);
        string advice = Assert.Single(report.Warnings, warning => warning.Kind == "outside-grid").Message;
        int whole = int.Parse(advice.Split("--size ")[1].Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture);
        Assert.InRange(whole * pixel, 60, 64);
    }

    [Theory]
    [InlineData(Beam.Parallel)]
    [InlineData(Beam.Cone)]
    public void FBP_names_the_size_that_shows_an_offset_detectors_field(Beam beam)
    {
        var scan = new RandomScan(1, beam, Faults.Offset);
        ScanOptions options =
            scan.Options with { Size = 32, Center = scan.Center, Reconstruction = new() { Method = Method.Fbp } };

        string advice = Assert.Single(ScanPipeline.Calibrate(scan.Source, options).Warnings).Message;

        int whole = int.Parse(advice.Split("--size ")[1].Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture);
        Assert.InRange(whole, 0.6 * scan.Options.Size!.Value, 0.85 * scan.Options.Size.Value);
        Assert.Empty(ScanPipeline.Calibrate(scan.Source, options with { Size = whole }).Warnings);
    }

    [Fact]
    public void An_object_that_barely_crosses_one_side_leaves_no_rim_there()
    {
        var phantom = new EllipsePhantom([new(1, 3, 0, 62.5, 50, 0), new(0.5, 4, -3, 8, 5, 40)]);

        (double error, ScanReport report) = Solve(phantom, HalfTurn with { Size = 128 }, bins: 144);

        Assert.InRange(error, 0, 0.03);
        Assert.Contains(report.Warnings, warning => warning.Kind == "outside-grid");
    }

    [Fact]
    public void A_deep_zoom_takes_the_outside_from_a_coarse_grid()
    {
        var phantom = new EllipsePhantom([new(1, 0, 0, 290, 240, 10), new(0.5, 4, -3, 18, 11, 40), new(1, -150, 30, 40, 40, 0)]);

        Assert.InRange(Solve(phantom, HalfTurn with { Size = 64 }, bins: 600).Error, 0, 0.05);
    }

    [Fact]
    public void A_support_goes_on_with_a_plate_that_is_wider_than_the_detector()
    {
        var plate = new EllipsePhantom([new(1, 0, 0, 4000, 9, 0), new(1, 6, 1, 5, 4, 0)]);
        ScanOptions options = HalfTurn with
        {
            Angles = Angles.DegreeRange(-50, 51, 2.5),
            Reconstruction = new() { Support = Enumerable.Range(0, 64 * 64).Select(i => i / 64 is >= 23 and < 41).ToArray() },
        };

        Assert.InRange(Solve(plate, options, bins: 64).Error, 0, 0.2);
    }

    [Fact]
    public void A_plate_is_followed_as_far_as_the_most_slanted_rays_cross_it()
    {
        var plate = new EllipsePhantom([new(1, 0, 0, 4000, 12, 0), new(1, 6, 1, 5, 4, 0)]);
        ScanOptions options = HalfTurn with
        {
            Angles = Angles.DegreeRange(-70, 71, 2.5),
            SourceOrigin = 200,
            SourceDetector = 400,
            BinSize = 2,
            Reconstruction = new() { Support = Enumerable.Range(0, 64 * 64).Select(i => i / 64 is >= 20 and < 44).ToArray() },
        };

        Assert.InRange(Solve(plate, options, bins: 64).Error, 0, 0.2);
    }

    [Fact]
    public void An_object_inside_the_grid_is_solved_on_it_alone()
    {
        float[] sinogram = Scans.Noisy(Scans.Limited), image = new float[Scans.Grid.Length];
        ScanOptions options = HalfTurn with { Angles = Scans.Limited.Angles, Size = Scans.Grid.Width };

        var frames = new ProjectionFrames<float>(sinogram, 1, Scans.Limited.Bins);
        ScanReport report = ScanPipeline.Calibrate(frames, options).Run(image);

        Assert.Equal(Scans.Solve(Scans.Limited, Scans.Grid, sinogram), image);
        Assert.Empty(report.Warnings);
    }

    private static (double Error, ScanReport Report) Solve(EllipsePhantom phantom, ScanOptions options, int bins)
    {
        float[] sinogram = phantom.Project(options.CreateGeometry(bins));
        var scan = ScanPipeline.Calibrate(new ProjectionFrames<float>(sinogram, 1, bins), options);
        float[] image = new float[scan.Grid.Length];
        ScanReport report = scan.Run(image);
        return (Error(image, phantom.Rasterise(scan.Grid)), report);
    }
}
