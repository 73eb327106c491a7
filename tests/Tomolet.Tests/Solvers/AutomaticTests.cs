using static Tomolet.Tests.Numbers;
using static Tomolet.Tests.Scans;

namespace Tomolet.Tests.Solvers;

/// <summary>What must hold of weights and stopping that are chosen from the data.</summary>
public class AutomaticTests
{
    private static readonly float[] Sinogram = Noisy(Limited);

    [Theory]
    [MemberData(nameof(Methods), MemberType = typeof(Scans))]
    public void The_image_scales_with_the_data_and_with_the_unit_of_length(Method method)
    {
        var options = new ReconstructionOptions { Method = method };
        float[] image = Solve(Limited, Grid, Sinogram, options), thousandfold = [.. image.Select(value => 1000 * value)];
        Assert.InRange(Error(Solve(Limited, Grid, [.. Sinogram.Select(value => 1000 * value)], options), thousandfold), 0, 1e-3);
        Assert.InRange(
            Error(Solve(Limited.With(binSize: 0.001), new ImageGrid(64, 64, 0.001), Sinogram, options), thousandfold), 0, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Methods), MemberType = typeof(Scans))]
    public void The_reported_weights_give_the_same_image_when_passed_back(Method method)
    {
        (ScanGeometry geometry, ImageGrid grid) = (Limited.With(binSize: 0.3), new ImageGrid(64, 64, 0.3));
        float[] image = Solve(geometry, grid, Sinogram, new() { Method = method, Strength = 2 }, out ReconstructionResult result);
        Weights used = result.Weights;
        float[] again = Solve(
            geometry,
            grid,
            Sinogram,
            new() { Method = method, Alpha = used.Alpha, Beta = used.Beta, Mu = used.Mu > 0 ? used.Mu : null });
        Assert.InRange(Error(again, image), 0, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Methods), MemberType = typeof(Scans))]
    public void Degenerate_scans_give_finite_images(Method method)
    {
        var options = new ReconstructionOptions { Method = method };
        Assert.All(Solve(Limited, Grid, new float[Limited.Length], options), value => Assert.Equal(0, value));
        ScanGeometry[] scans =
        [
            Limited.With(Angles.FromDegrees(33)),
            Limited.With(Angles.FromDegrees(10, 10, 190)),
            Limited.With(Angles.FromDegrees(0, 1, 2, 3, 60, 61, 62, 130, 131, 132)),
            Limited.With(bins: 1, center: 0),
            Limited.With(center: 5000),
        ];
        foreach (ScanGeometry scan in scans)
        {
            Assert.All(Solve(scan, new ImageGrid(24, 1), Noisy(scan), options), value => Assert.InRange(value, -1000, 1000));
            Assert.All(Solve(scan, Grid, Noisy(scan), options), value => Assert.InRange(value, -1000, 1000));
        }

        Assert.All(
            Solve(Limited, Grid, Sinogram, options with { Alpha = 0, Beta = 0 }), value => Assert.InRange(value, -1000, 1000));
    }

    [Theory]
    [MemberData(nameof(Methods), MemberType = typeof(Scans))]
    public void Every_method_beats_fbp_with_and_without_noise(Method method)
    {
        foreach (float[] data in new[] { Sinogram, Simulation.EllipsePhantom.Thorax(64).Project(Limited) })
        {
            double fbp = Psnr(Solve(Limited, Grid, data, new() { Method = Method.Fbp }));
            Assert.All(Enum.GetValues<Preset>(), preset =>
                Assert.InRange(
                    Psnr(Solve(Limited, Grid, data, new() { Method = method, Preset = preset })),
                    fbp + (method == Method.Fbp ? 0 : 2),
                    60));
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1.29)]
    public void The_noise_estimate_sees_through_a_detectors_blur(int blur, double expected)
    {
        // Sums of three bins of noise averaged over two have a variance of 5/6 each;
        // neighbouring bins alone would show a third of that.
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 180, 1), 200);
        float[] noise = Noise(geometry.Length + 1, 5), clean = Disc(1, 60, 10).Project(geometry);
        float[] data = [.. clean.Select((value, i) => value + MathF.Sqrt(3f / blur) * noise[i..(i + blur)].Sum())];
        Solve(geometry, Grid, data, new() { Method = Method.Tv, MaxIterations = 1 }, out ReconstructionResult result);
        Assert.Equal(1, result.NoiseLevel / expected, 0.15);
    }

    [Fact]
    public void Strength_smooths_and_the_result_says_why_it_stopped()
    {
        float[] weak = Solve(Limited, Grid, Sinogram, new() { Method = Method.Tv }, out ReconstructionResult first);
        float[] strong = Solve(
            Limited, Grid, Sinogram, new() { Method = Method.Tv, Strength = 4 }, out ReconstructionResult second);
        Solve(Limited, Grid, Sinogram, new() { Method = Method.Tv, MaxIterations = 3 }, out ReconstructionResult cut);
        Assert.Equal(4, second.Weights.Beta / first.Weights.Beta, 1e-9);
        Assert.True(Variation(strong) < 0.9 * Variation(weak));
        Assert.Equal((StopReason.Converged, StopReason.IterationLimit, 3), (first.StopReason, cut.StopReason, cut.Iterations));

        static double Variation(float[] image) => image.Zip(image.Skip(1), (a, b) => Math.Abs(a - b)).Sum();
    }

    [Theory]
    [MemberData(nameof(Methods), MemberType = typeof(Scans))]
    public void Values_outside_the_mask_do_not_matter(Method method)
    {
        bool[] measured = [.. Noise(Limited.Length, 6).Select(value => value > -0.6)];
        var options = new ReconstructionOptions { Method = method, Measured = measured };
        float[] image = Solve(Limited, Grid, [.. Sinogram.Select((value, i) => measured[i] ? value : float.NaN)], options);
        Assert.Equal(Solve(Limited, Grid, Sinogram, options), image);
        Assert.InRange(Psnr(image), Psnr(Solve(Limited, Grid, Sinogram, new() { Method = method })) - 2.5, 60);
    }
}
