using Tomolet.Simulation;
using Tomolet.Tuning;
using static Tomolet.Tests.Numbers;

namespace Tomolet.Tests.Solvers;

/// <summary>What the default learns from the views that it holds back.</summary>
public class TrialTests
{
    private static readonly ImageGrid Grid = new(96, 96);
    private static readonly ParallelGeometry Scan = new(Angles.DegreeRange(0, 180, 3), 137);
    private static readonly float[] Sharp = EllipsePhantom.Thorax(96).Rasterise(Grid);

    [Theory]
    [InlineData(false, 1e6)]
    [InlineData(true, 1e4)]
    public void The_scan_tells_soft_edges_from_sharp_ones(bool isSoft, double photons)
    {
        float[] truth = isSoft ? Blur(Blur(Sharp, 1), Grid.Width) : [.. Sharp.Select(value => MathF.Round(4 * value) / 4)];
        float[] sinogram = Measure(truth, photons);
        using var solver = new Reconstructor(Scan, Grid, new() { Execution = OneThread });
        Verdict verdict = solver.Profile(sinogram).Verdict!.Value;

        Assert.Equal(isSoft, verdict.IsSoft);
        float[] tv = Scans.Solve(Scan, Grid, sinogram, new() { Method = Method.Tv });
        Assert.InRange(Error(Scans.Solve(Scan, Grid, sinogram), truth) / Error(tv, truth), 0, 0.9);
    }

    [Fact]
    public void The_short_curvelet_step_leaves_no_haze_on_a_noisy_scan()
    {
        var grid = new ImageGrid(192, 192);
        var scan = new ParallelGeometry(Angles.DegreeRange(0, 180, 1.5), 192);
        var phantom = new EllipsePhantom(
        [
            new(0.011, 2, -1, 76, 68, 20), new(0.007, 10, 22, 20, 12, 70), new(0.008, -4, 14, 9, 15, 0),
            new(-0.004, 12, -16, 18, 7, 130), new(0.003, -30, -14, 21, 17, 40),
        ]);
        float[] truth = phantom.Rasterise(grid), sinogram = phantom.Project(scan);
        PhotonNoise.Apply(sinogram, 4e4, 1, seed: 1);

        float[] image = Scans.Solve(scan, grid, sinogram);

        Assert.InRange(image.Sum() / truth.Sum(), 0.99, 1.01);
    }

    [Fact]
    public void The_prediction_error_is_about_the_noise_and_rises_with_a_wrong_axis()
    {
        float[] noisy = Measure(Sharp, 300);
        double noise = Error(noisy, Measure(Sharp, 1e9));
        Assert.InRange(PredictionError(Scan, noisy)!.Value / noise, 0.9, 1.4);

        float[] clean = Measure(Sharp, 1e6);
        var shifted = new ParallelGeometry(Scan.Angles, Scan.Bins, center: Scan.Center + 4);
        Assert.InRange(PredictionError(shifted, clean)!.Value / PredictionError(Scan, clean)!.Value, 1.5, 100);
    }

    [Fact]
    public void Too_few_views_give_no_prediction_error()
    {
        var few = new ParallelGeometry(Angles.DegreeRange(0, 180, 20), Scan.Bins);
        Assert.Null(PredictionError(few, EllipsePhantom.Thorax(96).Project(few)));
    }

    private static double? PredictionError(ScanGeometry geometry, float[] sinogram)
    {
        Scans.Solve(geometry, Grid, sinogram, null, out ReconstructionResult result);
        return result.PredictionError;
    }

    private static float[] Blur(float[] image, int stride) =>
        [.. image.Select((value, i) =>
            value / 2 + (image.ElementAtOrDefault(i - stride) + image.ElementAtOrDefault(i + stride)) / 4)];

    private static float[] Measure(float[] image, double photons)
    {
        using var projector = new Projector(Scan, Grid, OneThread);
        float[] sinogram = projector.Forward(image);
        PhotonNoise.Apply(sinogram, photons, 0.05, seed: 1);
        return sinogram;
    }
}
