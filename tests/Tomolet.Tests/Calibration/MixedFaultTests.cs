using Tomolet.Simulation;

namespace Tomolet.Tests;

/// <summary>Each estimate, in a scan whose other faults hide part of what it goes by.</summary>
public class MixedFaultTests
{
    [Theory]
    [InlineData(138, Beam.Stack, Faults.Metal)]
    [InlineData(271, Beam.Cone, Faults.Metal | Faults.Center)]
    [InlineData(26, Beam.Stack, Faults.Offset)]
    [InlineData(47, Beam.Cone, Faults.Offset | Faults.Metal)]
    public void The_tilt_is_found(int seed, Beam beam, Faults others)
    {
        var scan = new RandomScan(seed, beam, Faults.Tilt | others);

        Assert.Equal(scan.Tilt, ScanCheck.Run(scan.Source, scan.Options).Remedied.TiltDegrees ?? 0, 0.25);
    }

    [Theory]
    [InlineData(28, Beam.Parallel)]
    [InlineData(61, Beam.Fan)]
    public void An_offset_detector_shows_the_hardening(int seed, Beam beam)
    {
        var scan = new RandomScan(seed, beam, Faults.Offset | Faults.Hardening);

        Assert.InRange(ScanCheck.Run(scan.Source, scan.Options).Remedied.BeamHardening ?? 0, 0.07, 0.22);
    }

    [Theory]
    [InlineData(2, Beam.Stack)]
    [InlineData(3, Beam.Cone)]
    public void The_tips_of_metal_draw_no_streaks(int seed, Beam beam)
    {
        var scan = new RandomScan(seed, beam, Faults.Metal);

        Assert.InRange(
            scan.Error(scan.Options with { Auto = true, Reconstruction = new() { Method = Method.Tv, Preset = Preset.Fast } }),
            0,
            0.06);
    }

    [Theory]
    [InlineData(Faults.Stripes)]
    [InlineData(Faults.Center)]
    public void The_direction_of_a_short_fan_is_found(Faults others) => Assert.All(
        Enumerable.Range(0, 40).Select(seed => new RandomScan(seed, Beam.Fan, Faults.Clockwise | others))
            .Where(scan => scan.Name.Contains("over 220°", StringComparison.Ordinal)),
        scan => Assert.True(ScanCheck.Run(scan.Source, scan.Options).Remedied.Clockwise, scan.Name));

    [Fact]
    public void A_tilting_plate_is_no_drift()
    {
        var options = new ScanOptions { Angles = Angles.DegreeRange(-72, 73, 2) };
        float[] paths = new EllipsePhantom([new(0.01, 0, 0, 6000, 20, 0), new(0.01, 9, 2, 5, 5, 0)])
            .Project(options.CreateGeometry(128));

        Assert.Empty(ScanCheck.Run(new ProjectionFrames<float>(paths, 1, 128), options).Findings);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(60)]
    public void Stripes_are_found_among_the_beads_of_a_plate_and_only_if_they_are_there(int degrees)
    {
        const int Bins = 128, Plates = 30;
        var options = new ScanOptions { Angles = Angles.DegreeRange(-degrees, degrees + 1, 2) };
        int found = 0;
        foreach (Random random in Enumerable.Range(0, Plates).Select(seed => new Random(seed)))
        {
            Ellipse[] beads = [.. Enumerable.Range(-8, 17).Select(i => (X: 24 * i + random.Next(12), Radius: random.Next(3, 7)))
                .Select(bead => new Ellipse(0.012, bead.X, random.Next(-9, 10), bead.Radius, bead.Radius, 0))];
            float[] clean = [.. new EllipsePhantom([new(0.012, 0, 0, 6000, 16, 0), .. beads])
                .Project(options.CreateGeometry(Bins)).Select(path => path + 0.03f * (random.NextSingle() - 0.5f))];
            int first = random.Next(8, Bins - 12);
            float[] striped = [.. clean.Select((path, i) => (uint)(i % Bins - first) < 4 ? path + 0.07f : path)];

            Assert.False(HasStripes(clean));
            found += HasStripes(striped) ? 1 : 0;
        }

        Assert.InRange(found, 0.8 * Plates, Plates);

        bool HasStripes(float[] paths) => ScanCheck.Run(new ProjectionFrames<float>(paths, 1, Bins), options).Remedied.Stripes;
    }

    [Fact]
    public void The_noise_of_a_short_fan_is_no_shift()
    {
        var scan = new RandomScan(1169, Beam.Fan, isHard: true);

        Assert.Empty(ScanCheck.Run(scan.Source, scan.Options).Findings);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(25)]
    public void The_noise_of_a_half_turn_is_no_tilt(int seed)
    {
        var scan = new RandomScan(seed, Beam.Stack);

        Assert.Null(ScanCheck.Run(scan.Source, scan.Options).Remedied.TiltDegrees);
    }
}
