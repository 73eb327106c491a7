using Tomolet.Scans;
using Tomolet.Simulation;

namespace Tomolet.Tests;

public class ScanCheckTests
{
    private static readonly ReconstructionOptions Quick = new() { Method = Method.Tv, Preset = Preset.Fast };

    [Theory]
    [InlineData(Beam.Parallel, Faults.Center | Faults.Drift | Faults.Stripes, "drift stripes")]
    [InlineData(Beam.Fan, Faults.Counts | Faults.Offset | Faults.Clockwise, "counts direction")]
    [InlineData(Beam.Parallel, Faults.BadFlats | Faults.Metal, "bad-flats starved")]
    [InlineData(Beam.Parallel, Faults.Hardening, "beam-hardening")]
    [InlineData(Beam.Stack, Faults.Tilt | Faults.Center, "tilt")]
    [InlineData(Beam.Cone, Faults.Tilt | Faults.Clockwise | Faults.Drift, "drift direction tilt")]
    public void Faults_are_named_and_corrected(Beam beam, Faults faults, string kinds)
    {
        RandomScan scan = new(5, beam, faults), twin = new(5, beam, needs: faults);
        ReconstructionOptions method = scan.Source.Rows > 1 ? new() { Method = Method.Fbp } : Quick;

        string[] found = [.. ScanCheck.Run(scan.Source, scan.Options).Findings.Select(finding => finding.Kind)];

        // Raw counts have their centre found unasked, which is then no finding.
        Assert.Equal(kinds.Split(' ').Except(["center"]), found.Except(["center"]));
        Assert.InRange(
            scan.Error(scan.Options with { Auto = true, Reconstruction = method }),
            0,
            (faults.HasFlag(Faults.Metal) ? 2.5 : 1.6) * twin.Error(twin.Options with { Reconstruction = method }));
    }

    [Theory]
    [InlineData(Beam.Parallel, 35, Faults.Offset, "")]
    [InlineData(Beam.Fan, 1916, Faults.Offset | Faults.Stripes, "stripes")]
    [InlineData(Beam.Fan, 1933, Faults.Offset | Faults.Stripes, "stripes")]
    [InlineData(Beam.Fan, 1464, Faults.Offset | Faults.Drift, "drift")]
    [InlineData(Beam.Fan, 1080, Faults.Offset | Faults.Clockwise, "direction")]
    [InlineData(Beam.Parallel, 1817, Faults.Offset | Faults.Metal, "starved")]
    [InlineData(Beam.Parallel, 1032, Faults.Offset | Faults.Stripes | Faults.Counts, "counts stripes")]
    public void An_offset_detector_hides_no_other_fault_and_is_taken_for_none(Beam beam, int seed, Faults faults, string kinds)
    {
        var scan = new RandomScan(seed, beam, faults);

        var check = ScanCheck.Run(scan.Source, scan.Options);

        Assert.Equal(kinds, string.Join(' ', check.Findings.Select(finding => finding.Kind).Except(["offset-detector"])));
        Assert.Equal(scan.Center, check.Center!.Value!.Value, 0.25);
    }

    [Theory]
    [InlineData(Beam.Parallel, 905)]
    [InlineData(Beam.Parallel, 906)]
    [InlineData(Beam.Fan, 1932)]
    [InlineData(Beam.Parallel, 148)]
    public void Stripes_along_the_outline_or_over_rough_detail_are_removed(Beam beam, int seed)
    {
        var scan = new RandomScan(seed, beam, Faults.Stripes);
        float[] Read(bool auto)
        {
            float[] sinogram = new float[scan.Values.Length];
            ScanPipeline.Calibrate(scan.Source, scan.Options with { Auto = auto }).ReadSinogram(0, sinogram);
            return sinogram;
        }

        Assert.InRange(Numbers.Error([.. Read(auto: false).Zip(Read(auto: true), (a, b) => a - b)], scan.StripeOffsets), 0, 0.2);
    }

    [Fact]
    public void Stripes_are_removed_before_a_tilt_blurs_them()
    {
        var scan = new RandomScan(14, Beam.Stack, Faults.Tilt | Faults.Stripes);
        ScanOptions level = scan.Options with { TiltDegrees = scan.Tilt, Center = scan.Center, SkipChecks = true };
        float[] Sums(IProjectionSource source, bool stripes)
        {
            float[] sinogram = new float[source.Views * source.Bins];
            ScanPipeline.Calibrate(source, level with { Stripes = stripes }).ReadSinogram(source.Rows / 3, sinogram);
            return [.. sinogram.Index().GroupBy(value => value.Index % source.Bins, (_, bin) => bin.Sum(value => value.Item))];
        }

        float[] exact = Sums(new ProjectionFrames<float>(scan.Values, scan.Source.Rows, scan.Source.Bins), stripes: false);

        Assert.InRange(
            Numbers.Error(Sums(scan.Source, stripes: true), exact), 0, 0.2 * Numbers.Error(Sums(scan.Source, false), exact));
    }

    [Fact]
    public void Starved_rays_are_left_out_of_a_cones_solve()
    {
        var scan = new RandomScan(3, Beam.Cone, Faults.Metal);
        ScanOptions options = scan.Options with { Binning = 4, Size = null, Reconstruction = Quick };
        float Peak(ScanOptions asked)
        {
            var pipeline = ScanPipeline.Calibrate(scan.Source, asked);
            float[] volume = new float[pipeline.Volume.Length];
            pipeline.Run(volume);
            return volume.Max();
        }

        Assert.InRange(Peak(options with { Auto = true }), 0.005, 0.3 * Peak(options));
    }

    [Fact]
    public void Fifty_varied_clean_scans_have_no_finding() => Assert.All(Enumerable.Range(1000, 50), seed =>
    {
        var scan = new RandomScan(seed, seed % 16 >= 14 ? (Beam)(seed % 16 - 12) : (Beam)(seed % 2), isHard: true);
        var check = ScanCheck.Run(scan.Source, scan.Options);
        Assert.Empty(check.Findings);
        Assert.Same(scan.Options, check.Remedied);
    });

    [Theory]
    [InlineData(48, 60)]
    [InlineData(64, 120)]
    public void A_roundish_specimen_in_a_cone_has_no_finding(int size, int views)
    {
        var options = new ScanOptions
        {
            Geometry = GeometryKind.Cone,
            Angles = Angles.DegreeRange(0, 360, 360.0 / views),
            SourceOrigin = 3 * size,
            SourceDetector = 4.5 * size,
            BinSize = 1.5,
        };
        float[] stack = Simulation.EllipsoidPhantom.Specimen(size).Project(options.CreateConeGeometry(size, size));
        Simulation.PhotonNoise.Apply(stack, 1e4, 4.0 / size, seed: 1);

        Assert.Empty(ScanCheck.Run(new ProjectionFrames<float>(stack, size, size), options).Findings);
    }

    [Fact]
    public void Without_auto_a_fault_is_warned_of_and_left()
    {
        var scan = new RandomScan(2, Beam.Parallel, Faults.Drift);

        var pipeline = ScanPipeline.Calibrate(scan.Source, scan.Options);

        Assert.Contains("--drift", Assert.Single(pipeline.Warnings).Message);
        Assert.False(pipeline.Options.Drift);
        Assert.Empty(ScanPipeline.Calibrate(scan.Source, scan.Options with { SkipChecks = true }).Warnings);
    }

    [Fact]
    public void An_option_that_is_given_wins()
    {
        var scan = new RandomScan(5, Beam.Parallel, Faults.Center | Faults.Hardening);

        var pipeline = ScanPipeline.Calibrate(scan.Source, scan.Options with { Auto = true, Center = 30, BeamHardening = 0 });

        Assert.Equal((30, 0), (pipeline.Options.Center, pipeline.BeamHardening));
        Assert.True(Assert.Single(pipeline.Findings).IsOverruled);
        Assert.Contains(
            "The data ask for --center", Assert.Single(pipeline.Warnings, warning => warning.Kind != "outside-grid").Message);
    }

    [Theory]
    [InlineData(-1, true)]
    [InlineData(0, false)]
    public void An_image_of_zeros_is_warned_of_unless_the_data_are_zero(float scale, bool warns)
    {
        var scan = new RandomScan(1, Beam.Parallel);
        var source = new ProjectionFrames<float>(scan.Values.Select(value => scale * (value + 1)).ToArray(), 1, scan.Source.Bins);
        var pipeline = ScanPipeline.Calibrate(source, scan.Options with { SkipChecks = true, Reconstruction = Quick });

        ScanReport report = pipeline.Run(new float[pipeline.Grid.Length]);

        Assert.Equal(warns, report.Warnings.Any(warning => warning.Kind == "zero-image"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_caller_hears_each_warning_of_a_run_once(bool auto)
    {
        var options = new ScanOptions { Angles = Angles.DegreeRange(0, 180, 4), Auto = auto, Reconstruction = Quick };
        float[] cutOff = new EllipsePhantom([new(0.02, 0, 0, 40, 30, 0)]).Project(options.CreateGeometry(48));
        List<ScanWarning> heard = [];
        var pipeline = ScanPipeline.Calibrate(new ProjectionFrames<float>(cutOff, 1, 48), options with { Warning = heard.Add });

        ScanReport report = pipeline.Run(new float[pipeline.Grid.Length]);

        Assert.Single(heard, warning => warning.Kind == "cut-off");
        Assert.Equal(report.Warnings, heard);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7, 8)]
    [InlineData(30, 119)]
    public void Views_that_are_masked_whole_mislead_no_check(params int[] lost)
    {
        const int Bins = 60;
        bool[] measured = [.. Enumerable.Range(0, 120 * Bins).Select(i => !lost.Contains(i / Bins))];
        var options = new ScanOptions { Angles = Angles.DegreeRange(0, 360, 3), Reconstruction = new() { Measured = measured } };
        float[] sinogram = [.. OffsetBody(options, Bins).Select((value, i) => measured[i] ? value : 0)];

        var check = ScanCheck.Run(new ProjectionFrames<float>(sinogram, 1, Bins), options);

        Assert.Equal("offset-detector", Assert.Single(check.Findings).Kind);
        Assert.Equal(8.3, check.Remedied.Center!.Value, 0.2);
    }

    [Fact]
    public void Large_line_integrals_on_an_offset_detector_are_not_counts()
    {
        var options = new ScanOptions { Angles = Angles.DegreeRange(0, 360, 3) };
        float[] sinogram = [.. OffsetBody(options, 60).Select(value => 5000 * value)];

        var check = ScanCheck.Run(new ProjectionFrames<float>(sinogram, 1, 60), options);

        Assert.Equal("offset-detector", Assert.Single(check.Findings).Kind);
    }

    [Theory]
    [InlineData(1.2f)]
    [InlineData(1.6f)]
    public void A_bright_stripe_over_the_air_is_not_taken_for_the_open_beam(float gain)
    {
        var options = new ScanOptions { Angles = Angles.DegreeRange(0, 360, 3), Views = [0], FindOpenBeam = true };
        float[] counts = [.. OffsetBody(options, 80).Select((path, i) => 3e4f * MathF.Exp(-path) * (i is 60 or 61 ? gain : 1))];
        float[] view = new float[80];

        new OpenBeamSource(new ProjectionFrames<float>(counts, 1, 80), options, _ => { }, default).ReadView(0, 0, 1, view);

        Assert.Equal(1, view[64..].Average(), 0.01);
    }

    [Theory]
    [InlineData(8.3, false, true)]
    [InlineData(29.5, true, true)]
    [InlineData(29.5, false, false)]
    public void Padding_is_warned_of_with_an_offset_detector_or_a_support(double center, bool hasSupport, bool warns)
    {
        var options = new ScanOptions
        {
            Angles = Angles.DegreeRange(0, 360, 3),
            Center = center,
            Pad = true,
            Reconstruction = Quick with { Support = hasSupport ? Enumerable.Repeat(true, 60 * 60).ToArray() : null },
        };
        List<ScanWarning> heard = [];

        ScanPipeline.Calibrate(new ProjectionFrames<float>(OffsetBody(options, 60), 1, 60), options with { Warning = heard.Add });

        Assert.Equal(warns, heard.Exists(warning => warning.Kind == "pad"));
    }

    [Fact]
    public void Tiny_and_odd_scans_are_checked_without_failing()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 300; trial++)
        {
            (int views, int rows, int bins) =
                (random.Next(1, 40), random.Next(3) == 0 ? random.Next(1, 12) : 1, random.Next(1, 60));
            float scale = new[] { 0, 1e-30f, 1, 9, 3e4f, 1e30f }[random.Next(6)], level = random.Next(2);
            float[] Frames(int count) =>
                [.. Enumerable.Range(0, count * rows * bins).Select(_ => scale * (level + 0.01f + random.Next(3)))];
            bool isFan = random.Next(2) == 0;
            var options = new ScanOptions
            {
                Angles = Angles.FromDegrees([.. Enumerable.Range(0, views).Select(view => trial % 7 * 60.0 * view / views)]),
                SourceOrigin = isFan ? 200 : null,
                SourceDetector = isFan ? 300 : null,
                Log = random.Next(4) == 0,
            };
            var source = new ProjectionFrames<float>(Frames(views), rows, bins, Frames(random.Next(3)));

            Assert.All(ScanCheck.Run(source, options).Findings, finding => Assert.True(double.IsFinite(finding.Size)));
        }
    }

    private static float[] OffsetBody(ScanOptions options, int bins)
    {
        Ellipse[] parts = [new(0.02, 1, 0, 44, 37, 0), new(0.01, 12, 5, 7, 5, 30), new(-0.01, -6, -9, 4, 8, 0)];
        float[] sinogram = new EllipsePhantom(parts).Project((options with { Center = 8.3 }).CreateGeometry(bins));
        PhotonNoise.Apply(sinogram, 3e4, 1, seed: 1);
        return sinogram;
    }
}
