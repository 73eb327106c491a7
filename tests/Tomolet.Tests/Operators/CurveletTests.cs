using CsCheck;
using Tomolet.Curvelets;
using static Tomolet.Tests.Numbers;

namespace Tomolet.Tests.Operators;

[Trait("Category", "Kernel")]
public class CurveletTests
{
    private static readonly CurveletOptions Invariant =
        new() { Sampling = CurveletSampling.TranslationInvariant, Scales = 4, Wedges = 16 };

    private static readonly Gen<CurveletOptions> Options = Gen.Select(
        Gen.Enum<CurveletSampling>(), Gen.Enum<CurveletWindow>(), Gen.Int[1, 5], Gen.Int[1, 8], Gen.Double[0.1, 1], Gen.Bool,
        (sampling, window, scales, half, overlap, adapt) =>
            new CurveletOptions
            {
                Sampling = sampling,
                Window = window,
                Scales = scales,
                Wedges = 2 * half,
                Overlap = overlap,
                AdaptToScan = adapt,
            });

    [Fact]
    public void The_frame_is_tight_and_synthesis_is_its_adjoint() =>
        Gen.Select(Gen.Int[1, 90], Gen.Int[1, 90], Gen.Double[-180, 180], Gen.Int[1, 180], Options).ForAll(50, c =>
        {
            (int width, int height, double start, int degrees, CurveletOptions options) = c;
            var scan = new ParallelGeometry(Angles.DegreeRange(start, start + degrees, 1), 8);
            foreach (FftBackend fft in Ffts)
            {
                using var frame = new CurveletTransform(
                    new ImageGrid(width, height), scan, options, OneThread with { Fft = fft });
                float[] x = Noise(width * height, 1), y = Noise(frame.CoefficientCount, 2), coefficients = frame.Analyze(x);
                Assert.InRange(Error(frame.Synthesize(coefficients), x), 0, 1e-5);
                AssertAdjoint(x, coefficients, y, frame.Synthesize(y));
            }
        });

    [Fact]
    public void Four_scales_make_37_bands_that_move_with_the_image()
    {
        using var frame = new CurveletTransform(Scans.Grid, Scans.Limited, Invariant, OneThread);
        float[] image = Noise(64 * 64, 3);
        Assert.Equal([1, 4, 8, 8, 16], frame.Bands.CountBy(band => band.Scale).Select(ring => ring.Value));
        Assert.InRange(Error(frame.Analyze(Roll(image)), Roll(frame.Analyze(image))), 0, 1e-5);

        static float[] Roll(float[] values) => [.. values.Chunk(64).SelectMany(row => row[3..].Concat(row[..3]))];
    }

    [Fact]
    public void A_wave_is_scaled_by_the_published_radial_window()
    {
        // 15/64 cycles a pixel is r = 45/64 on the finest ring's rising edge, cos(π/2·ν(5 − 6r)), and along a wedge's axis.
        using var frame = new CurveletTransform(Scans.Grid, null, Invariant with { Overlap = 1 / 3.0 }, OneThread);
        float[] wave = [.. Enumerable.Range(0, 64 * 64).Select(i => (float)double.CosPi(2 * 15 * (i % 64) / 64.0))];
        double x = 5 - 6 * 45 / 64.0, window = double.CosPi(x * x * (3 - 2 * x) / 2);
        CurveletBand band = frame.Bands.Single(band => band.Scale == 4 && Math.Abs(Math.Sin(band.DirectionRadians)) < 1e-6);
        Assert.InRange(
            Error(frame.Analyze(wave)[band.Offset..][..band.Length], [.. wave.Select(value => value * window)]), 0, 1e-4);
    }

    [Theory]
    [InlineData(10, 100)]
    [InlineData(-65, 65)]
    [InlineData(140, 215)]
    [InlineData(400, 450)]
    public void What_a_scan_back_projects_lies_in_the_visible_bands(double start, double stop)
    {
        var scan = new ParallelGeometry(Angles.DegreeRange(start, stop, 1), 96);
        var grid = new ImageGrid(96, 64);
        using var projector = new Projector(scan, grid, OneThread);
        using var frame = new CurveletTransform(grid, scan, new() { Scales = 3, Wedges = 16 }, OneThread);
        float[] image = projector.Back(Noise(scan.Length, 4));
        float[] coefficients = frame.Analyze(
            [.. image.Select((value, i) => value * float.SinPi(i % 96 / 96f) * float.SinPi(i / 96 / 64f))]);
        Assert.InRange(Energy(visible: false) / Energy(visible: true), 0, 0.1);

        double Energy(bool visible) => frame.Bands.Where(band => band.Scale > 1 && band.IsVisible == visible)
            .Sum(band => Math.Pow(Norm(coefficients[band.Offset..][..band.Length]), 2));
    }

    [Theory]
    [InlineData(CurveletWindow.Cubic)]
    [InlineData(CurveletWindow.Septic)]
    [InlineData(CurveletWindow.Exponential)]
    public void Each_ramp_rises_and_is_its_own_complement(CurveletWindow window) => Gen.Double[0.01, 0.49].ForAll(20, x =>
    {
        Assert.Equal(1, Tiling.Ramp(window, x) + Tiling.Ramp(window, 1 - x), 1e-12);
        Assert.InRange(Tiling.Ramp(window, x), 0, x);
    });
}
