using System.Numerics.Tensors;
using Tomolet.Calibration;
using Tomolet.Preprocessing;
using Tomolet.Simulation;

namespace Tomolet.Tests;

public class BeamEstimateTests
{
    private const int Views = 120, Bins = 128;

    private static readonly ParallelGeometry Scan = new(Angles.DegreeRange(0, 180, 1.5), Bins);

    [Fact]
    public void Counts_and_transmission_are_told_from_line_integrals()
    {
        float[] paths = Body(), pipe = Project(new(0.1, 0, 0, 80, 80, 0), new(-0.1, 0, 0, 77, 77, 0));

        Assert.Equal(9000, RawCounts.FindOpenBeam([.. paths.Select(path => 9000 * MathF.Exp(-path))], Bins)!.Value, 50.0);
        Assert.Equal(1, RawCounts.FindOpenBeam([.. paths.Select(path => MathF.Exp(-path))], Bins)!.Value, 0.01);
        Assert.Null(RawCounts.FindOpenBeam(paths, Bins));
        Assert.Null(RawCounts.FindOpenBeam(pipe, Bins));
    }

    [Fact]
    public void A_drift_is_followed_and_a_wide_object_is_none()
    {
        float[] levels = [.. Enumerable.Range(0, Views).Select(view => 0.001f * view + 0.02f * MathF.Sin(view * view))];

        BeamDrift drift = BeamDrift.Find([[.. Body().Select((path, i) => path + levels[i / Bins])]], Bins)!;

        Assert.True(drift.Matters);
        Assert.InRange(drift.Levels.Zip(levels).Max(view => Math.Abs(view.First - view.Second)), 0, 0.008);
        Assert.False(BeamDrift.Find([Body()], Bins)!.Matters);
        Assert.False(BeamDrift.Find([Project(new Ellipse(0.015, 0, 0, 75, 45, 0))], Bins) is { Matters: true });
    }

    [Fact]
    public void Unlit_frames_and_zingers_are_left_out_of_the_mean()
    {
        var random = new Random(1);
        float[] frames = [.. Enumerable.Range(0, 5 * Bins).Select(i => 9000f + 20 * (i % Bins) + random.Next(-99, 100))];
        float[] plain = new float[Bins], mean = new float[Bins];
        Assert.Equal((0, 0), FrameAverage.OfFlats(frames, plain) is var clean ? (clean.OddFrames, clean.Zingers) : default);

        frames.AsSpan(0, 3 * Bins).Fill(100);
        frames[3 * Bins + 7] = 60000;
        var flats = FrameAverage.OfFlats(frames, mean);

        Assert.Equal((3, 1), (flats.OddFrames, flats.Zingers));
        Assert.InRange(mean.Zip(plain).Max(bin => Math.Abs(bin.First - bin.Second)), 0, 150);
        Assert.Equal(1, FrameAverage.OfDarks([9, 11, 10, 10, 10, 4000, 11, 9, 10, 10, 9, 11], 9000, mean.AsSpan(0, 4)).Zingers);
        Assert.Equal([9.67, 10.5, 10, 10], mean.Take(4).Select(value => Math.Round(value, 2)));
    }

    [Fact]
    public void Metal_is_blanked_with_its_rim_and_a_thick_object_is_no_metal()
    {
        float[] view = [1, 1, 1.1f, 1.2f, 3, 10, 10, 10, 1.3f, 1.3f, 1.2f];

        Assert.True(new MetalShadows(view.Length, 7).Blank(view));

        // Bin 3 is in line with the object, and bin 8 is not.
        Assert.Equal([4, 5, 6, 7, 8], Enumerable.Range(0, view.Length).Where(bin => float.IsNaN(view[bin])));
        Assert.InRange(
            StarvedRays.Count(Project(new(0.02, 0, 0, 50, 40, 0), new(4, 20, 0, 3, 3, 0)), Bins, 7), 4 * Views, 7 * Views);
        Assert.Equal(0, StarvedRays.Count(Project(new Ellipse(0.08, 0, 0, 50, 45, 0)), Bins, 7));
    }

    [Theory]
    [InlineData(0.35)]
    [InlineData(0.6)]
    [InlineData(1)]
    public void Metal_that_starves_few_of_its_rays_or_none_is_blanked_whole(double attenuation)
    {
        Ellipse[] pieces = [new(attenuation, 14, 5, 6, 3.5, 30), new(3, -9, -12, 3, 3, 0)];
        float[] metal = Project(pieces), paths = Project([new(0.02, 0, 0, 50, 40, 0), .. pieces]);

        Blank(paths);

        Assert.DoesNotContain(paths.Zip(metal), ray => ray.Second > 0.3 && float.IsFinite(ray.First));
        Assert.InRange(paths.Count(float.IsNaN), 1, 1.4 * metal.Count(path => path > 0));
    }

    [Theory]
    [InlineData(0.055, 50, 0)]
    [InlineData(0.2, 16, 0)]
    [InlineData(0.15, 20, 0.002)]
    public void A_thick_or_dense_object_casts_no_metal_shadow(double attenuation, double radius, double holder)
    {
        float[] paths = Project(new(attenuation, 3, 0, radius, 0.7 * radius, 0), new(holder, 0, 0, 60, 60, 0));

        Blank(paths);

        Assert.DoesNotContain(float.NaN, paths);
    }

    [Fact]
    public void Metal_that_enters_by_one_bin_is_blanked()
    {
        float[] view = [2.2f, .. Enumerable.Repeat(1.4f, 30), 2.4f];

        Assert.True(new MetalShadows(view.Length, 7).Blank(view));

        Assert.Equal(Enumerable.Range(1, 30), Enumerable.Range(0, view.Length).Where(bin => float.IsFinite(view[bin])));
    }

    [Fact]
    public void The_rim_of_metal_past_the_detectors_end_is_blanked()
    {
        float[] view = [5, 1.3f, 1.2f, 1.2f, 1.1f, 1, 1, 2, 6];

        Assert.True(new MetalShadows(view.Length, 7).Blank(view));

        Assert.Equal([2, 3, 4, 5], Enumerable.Range(0, view.Length).Where(bin => float.IsFinite(view[bin])));
    }

    [Theory]
    [InlineData(40, 1, 0, 120, 0.1)]
    [InlineData(80, 4, 0, 120, -0.12)]
    [InlineData(28, 9, 0, 120, 0.2)]
    [InlineData(90, 1, 30, 55, 0.25)]
    [InlineData(45, 5, 40, 120, -0.15)]
    public void A_stripe_is_removed(int first, int width, int from, int to, float height)
    {
        float[] clean = Body();
        float[] striped =
            [.. clean.Select((path, i) => (uint)(i % Bins - first) < width && i / Bins >= from && i / Bins < to
                ? path + height : path)];
        float before = TensorPrimitives.Distance<float>(striped, clean);

        Assert.Equal(1, new StripeRemover(Scan).RemoveSharp(striped).Count);

        Assert.InRange(TensorPrimitives.Distance<float>(striped, clean), 0, 0.12 * before);
    }

    [Theory]
    [InlineData(30, new[] { 0.15f, 0.15f, 0.15f, 0, 0, 0, 0, 0, 0.15f, 0.15f, 0.15f, 0.15f })]
    [InlineData(84, new[] { 0.1f, 0.25f, 0.25f, 0.12f })]
    [InlineData(38, new[] { -0.08f, -0.2f, -0.11f, -0.25f, -0.14f, -0.19f })]
    public void Like_neighbours_and_uneven_stripes_are_removed(int first, float[] heights)
    {
        float[] clean = Body(), striped = [.. clean.Select((path, i) => path + heights.ElementAtOrDefault(i % Bins - first))];
        float before = TensorPrimitives.Distance<float>(striped, clean);

        new StripeRemover(Scan).RemoveSharp(striped);

        Assert.InRange(TensorPrimitives.Distance<float>(striped, clean), 0, 0.15 * before);
    }

    [Theory]
    [InlineData(3, 12, 0.2)]
    [InlineData(4, 25, -0.15)]
    [InlineData(6, 31, 0.1)]
    public void Wide_stripes_that_mirror_each_other_are_no_tube(int width, int radius, float height)
    {
        float[] clean = Body();
        float[] striped =
            [.. clean.Select((path, i) => (uint)((int)Math.Abs(i % Bins - Scan.Center) - radius) < width ? path + height : path)];
        float before = TensorPrimitives.Distance<float>(striped, clean);

        new StripeRemover(Scan).RemoveSharp(striped);

        Assert.InRange(TensorPrimitives.Distance<float>(striped, clean), 0, 0.15 * before);
    }

    [Fact]
    public void A_tube_on_the_axis_is_no_stripe_whatever_its_wall() => Assert.All(Enumerable.Range(0, 200), seed =>
    {
        var random = new Random(seed);
        (double inner, double wall) = (1 + 38 * random.NextDouble(), 0.5 + 8 * random.NextDouble());
        double value = 0.06 * random.NextDouble() - 0.015;
        float[] sinogram = Body(new Ellipse(value, 0, 0, inner + wall, inner + wall, 0), new(-value, 0, 0, inner, inner, 0));

        Assert.Equal(0, new StripeRemover(Scan).RemoveSharp(sinogram).Count);
    });

    [Theory]
    [InlineData(0.6, 0)]
    [InlineData(2, 0)]
    [InlineData(5, 4)]
    [InlineData(30, 29.2)]
    public void A_wire_or_tube_on_the_axis_survives(double outer, double inner)
    {
        float[] sinogram = Body(new Ellipse(0.2, 0, 0, outer, outer, 0), new Ellipse(-0.2, 0, 0, inner + 1e-3, inner + 1e-3, 0));
        float[] filtered = [.. sinogram];

        new StripeRemover(Scan).Apply(filtered);

        Assert.Equal(sinogram, filtered);
    }

    [Fact]
    public void A_rod_or_tube_beside_the_axis_is_no_stripe() => Assert.All(Enumerable.Range(0, 150), seed =>
    {
        var random = new Random(seed);
        (double x, double y, double outer) = (random.NextDouble() - 0.5, random.NextDouble(), 2 + 8 * random.NextDouble());
        double inner = seed % 2 == 0 ? outer - 1.5 : 1e-3;
        float[] sinogram = Body(new Ellipse(0.06, x, y, outer, outer, 0), new Ellipse(-0.06, x, y, inner, inner, 0));

        Assert.Equal(0, new StripeRemover(Scan).RemoveSharp(sinogram).Count);
    });

    [Fact]
    public void A_scatter_of_gain_is_evened_out()
    {
        var random = new Random(2);
        float[] gains = [.. Enumerable.Range(0, Bins).Select(_ => 0.05f * (random.NextSingle() - 0.5f))];
        float[] clean = Body(), rough = [.. clean.Select((path, i) => path + gains[i % Bins])];
        float before = TensorPrimitives.Distance<float>(rough, clean);

        Assert.InRange(new GainScatter(Views, Bins).Remove(rough, Scan.Center), 0.01, 0.025);

        Assert.InRange(TensorPrimitives.Distance<float>(rough, clean), 0, 0.75 * before);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void A_scatter_of_gain_is_not_paired_into_wide_stripes(float stripe) => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        var random = new Random(seed);
        float[] gains = [.. Enumerable.Range(0, Bins).Select(_ => 0.04f * (random.NextSingle() - random.NextSingle()))];
        float[] rough = [.. Body().Select((path, i) => path + gains[i % Bins])];
        float[] filtered = [.. rough.Select((path, i) => path + (i % Bins is >= 40 and < 45 ? stripe : 0))];

        Assert.Equal(Math.Sign(stripe), new StripeRemover(Scan).RemoveSharp(filtered).Count);

        Assert.All(Enumerable.Range(0, Bins), bin => Assert.Equal(rough[bin], filtered[bin], 0.08f));
    });

    [Fact]
    public void A_quantile_is_the_value_of_its_rank()
    {
        var random = new Random(3);
        foreach (int length in Enumerable.Range(1, 60))
        {
            float[] values = [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(12))];
            double share = random.NextDouble();
            Assert.Equal(values.Order().ElementAt((int)(share * (length - 1))), Statistics.Quantile(values, share));
        }
    }

    private static void Blank(float[] sinogram)
    {
        var shadows = new MetalShadows(Bins, 7);
        for (int view = 0; view < Views; view++)
        {
            shadows.Blank(sinogram.AsSpan(view * Bins, Bins));
        }
    }

    private static float[] Body(params Ellipse[] more) =>
        Project([new(0.018, 2, -3, 50, 38, 20), new(0.01, 20, 5, 9, 6, 0), new(-0.008, -15, -12, 7, 12, 40), .. more]);

    private static float[] Project(params Ellipse[] parts)
    {
        float[] sinogram = new EllipsePhantom(parts).Project(Scan);
        PhotonNoise.Apply(sinogram, 3e4, 1, seed: 1);
        return sinogram;
    }
}
