namespace Tomolet.Cli.Tests;

public class BadUsageTests : CommandTest
{
    private const string Reconstruct = "reconstruct ~/scan.npy -o ~/out.npy";
    private const string Valid = Reconstruct + " --angles 0:180:3";
    private const string Sweep = "sweep ~/scan.npy -o ~/out.png --angles 0:180:3";

    [Theory]
    [InlineData("rebuild", "'rebuild'")]
    [InlineData("reconstruct ~/scan.npy", "--output")]
    [InlineData("reconstruct --sise 3 ~/scan.npy -o ~/out.npy", "'--sise'")]
    [InlineData("reconstruct ~/absent.npy -o ~/out.npy", "no such file")]
    [InlineData("reconstruct ~/nan.npy -o ~/out.npy --angles 0:180:90", "view 1, slice 0, bin 0 is NaN")]
    [InlineData("reconstruct ~/scan.npy -o ~/out.jpg --angles 0:180:3", ".tif")]
    [InlineData("reconstruct ~/scan.npy -o ~/absent/out.npy --angles 0:180:3", "folder does not exist")]
    [InlineData(Reconstruct, "--angles")]
    [InlineData(Reconstruct + " --angles", "--angles")]
    [InlineData(Reconstruct + " --angles 0:180", "START:STOP:STEP")]
    [InlineData(Reconstruct + " --angles 0:0:1", "0:0:1")]
    [InlineData(Reconstruct + " --angles 0:180:1", "60 views of 48 bins, but there are 180 angles")]
    [InlineData(Valid + " --method sirt", "complementary")]
    [InlineData(Valid + " --alpha -1", "--alpha takes a number from 0 up")]
    [InlineData(Valid + " --beta 0,5", "'0,5'")]
    [InlineData(Valid + " --mu NaN", "--mu")]
    [InlineData(Valid + " --size 0", "--size")]
    [InlineData(Valid + " --size 99999", "99999")]
    [InlineData(Valid + " --center 300", "0 to 47")]
    [InlineData(Valid + " --views 0:61", "within 0:60")]
    [InlineData(Valid + " --views 0:9:0", "A:B:STEP")]
    [InlineData(Valid + " --slices 1:1", "--slices")]
    [InlineData(Valid + " --report ~/run.txt", ".json")]
    [InlineData(Valid + " --preset best", "default, fast, paper")]
    [InlineData(Valid + " --strength 0", "--strength")]
    [InlineData(Valid + " --wedges 7", "an even number")]
    [InlineData(Valid + " --overlap 2", "from 0.01 to 1")]
    [InlineData(Valid + " --mask ~/truth.npy", "is 48 × 48, but a sinogram of the input is 60 × 48")]
    [InlineData("sweep ~/scan.npy --angles 0:180:3 -o ~/out.npy", ".png")]
    [InlineData(Sweep + " --method fbp", "no weight")]
    [InlineData(Sweep + " --method tv --alphas 1,2", "--alphas")]
    [InlineData(Sweep + " --betas 1,x", "'1,x'")]
    [InlineData(Sweep + " --betas 1 --beta-factors 2", "not both")]
    [InlineData(Sweep + " --reference ~/scan.npy", "60 × 48")]
    [InlineData("simulate ~/truth.npy -o ~/out.npy", "--angles")]
    [InlineData("simulate ~/truth.npy -o ~/out.npy --angles 0:180:3 --photons 0", "--photons")]
    [InlineData("compare ~/truth.npy ~/scan.npy", "60 × 48")]
    [InlineData("demo --out ~/scan.npy", "folder")]
    public void A_mistake_gets_one_line_and_exit_code_2_and_writes_nothing(string line, string cause)
    {
        SaveScan();
        Save("nan.npy", 2, [1, 2, float.NaN, 4]);

        var (code, results, messages) = Run(line);

        Assert.Equal((2, ""), (code, results));
        Assert.Matches(@"\Aerror: .*\n\z", messages);
        Assert.Contains(cause, messages);
        Assert.Equal(["nan.npy", "scan.npy", "truth.npy"], Folder.Files);
    }

    [Fact]
    public void Angles_that_look_like_radians_get_a_warning()
    {
        SaveScan();

        Assert.Contains("radians", Run($"{Reconstruct} --method fbp --angles 0:3:0.05").Messages);
    }

    [Theory]
    [InlineData("--help", "tomolet [command]")]
    [InlineData("reconstruct --help", "tomolet reconstruct <INPUT>")]
    public void Help_calls_the_command_by_its_name(string line, string usage) => Assert.Contains(usage, Succeed(line));
}
