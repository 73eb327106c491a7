using Tomolet.Preprocessing;
using Tomolet.Simulation;

namespace Tomolet.Cli.Tests;

public class CenterTests : CommandTest
{
    private const int Bins = 200;

    [Theory]
    [InlineData(180, 140, false, 0.25)]
    [InlineData(360, 140, false, 0.25)]
    [InlineData(130, 140, false, 0.5)]
    [InlineData(180, 300, false, 0.35)]
    [InlineData(360, 300, false, 0.25)]
    [InlineData(180, 140, true, 0.25)]
    [InlineData(360, 140, true, 0.25)]
    [InlineData(130, 140, true, 0.5)]
    [InlineData(180, 300, true, 0.25)]
    [InlineData(360, 300, true, 0.25)]
    public void Offsets_are_found_despite_noise_and_an_air_level(int degrees, int width, bool fan, double tolerance)
    {
        foreach (double offset in new[] { 3.25, -20, 20 })
        {
            Estimate found = Find(degrees, width, fan, offset);

            TestContext.Current.TestOutputHelper?.WriteLine($"error {found.Value - 99.5 - offset:F3}");
            Assert.Null(found.Doubt);
            Assert.Equal(99.5 + offset, found.Value!.Value, tolerance);
        }
    }

    [Theory]
    [InlineData(15, 140, 3)]
    [InlineData(120, 300, 3)]
    [InlineData(180, 300, 92)]
    [InlineData(360, 0.001, 0)]
    public void Data_that_cannot_fix_the_centre_give_no_value(int degrees, double width, double offset) =>
        Assert.Null(Find(degrees, width, fan: false, offset).Value);

    [Theory]
    [InlineData("", 1)]
    [InlineData("--views 0:131", 2)]
    public void The_tooths_centre_is_found_unasked(string views, double tolerance)
    {
        Succeed($"reconstruct data/tooth.h5 {views} --method fbp --size 16 -o ~/out.npy --report ~/run.json");

        Assert.Equal(295.8, (double)ReadJson("run.json")["center"]!, tolerance);
    }

    [Theory]
    [InlineData("data/tooth.h5 --slices 0:1 --views 40:160", 295.8, 0.5)]
    [InlineData("data/tooth.h5 --slices 1:2 --views 23:158", 295.8, 0.5)]
    [InlineData("data/slices/coffee.npy --angles data/slices/coffee_angles.txt --source-origin 223.551 "
        + "--source-detector 528.015 --bin-size 0.2992 --views 0:540:8", 242.75, 0.4)]
    public void Auto_finds_the_centre_in_part_of_a_measured_scan(string scan, double center, double tolerance)
    {
        Succeed($"reconstruct {scan} --auto --center auto --method fbp --size 16 -o ~/out.npy --report ~/run.json");

        Assert.Equal(center, (double)ReadJson("run.json")["center"]!, tolerance);
    }

    [Fact]
    public void An_empty_middle_slice_is_passed_over_and_a_failure_is_told()
    {
        SaveScan(center: 21.25);
        Folder.Python("s = np.load('scan.npy'); np.save('stack.npy', np.stack([s, 0 * s, 0 * s], 1))");
        const string Line = "reconstruct ~/stack.npy --angles 0:180:3 --center auto --method fbp";

        Succeed($"{Line} -o ~/out.npy --report ~/run.json");

        Assert.Equal(21.25, (double)ReadJson("run.json")["center"]!, 0.25);
        Assert.Contains("The middle, bin 23.5, is used", Run($"{Line} --slices 1:3 -o ~/empty.npy").Messages);
    }

    private static Estimate Find(int degrees, double width, bool fan, double offset)
    {
        Angles angles = Angles.DegreeRange(0, degrees, 1);
        ScanGeometry middle = fan ? new FanGeometry(angles, Bins, 1.5, 500, 750) : new ParallelGeometry(angles, Bins);
        float[] sinogram = EllipsePhantom.Thorax(width).Project(middle.With(center: middle.Center + offset));
        PhotonNoise.Apply(sinogram, 1e4, 0.02, seed: 1);
        return RotationAxis.Find(middle, Array.ConvertAll(sinogram, value => value + 1));
    }
}
