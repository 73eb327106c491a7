namespace Tomolet.Cli.Tests;

public class FanAndPriorTests : CommandTest
{
    private const string Valid = "reconstruct ~/scan.npy -o ~/out.npy --angles 0:180:3";

    [Theory]
    [InlineData("flat")]
    [InlineData("curved")]
    public void A_simulated_fan_scan_comes_back(string detector)
    {
        SaveScan();
        string scanner = $"--angles 0:360:3 --source-origin 80 --source-detector 160 --detector {detector}";

        Succeed($"simulate ~/truth.npy -o ~/fan.npy {scanner}");
        Succeed($"reconstruct ~/fan.npy -o ~/out.npy {scanner} --size 48 --method fbp --report ~/run.json");

        Assert.Equal(0.5, (double)ReadJson("run.json")["pixelSize"]!);
        Assert.InRange(Compare("out.npy", "truth.npy", "relativeError"), 0, 0.1);
    }

    [Theory]
    [InlineData("--source-origin 100", "both --source-origin and --source-detector")]
    [InlineData("--source-origin 100 --source-detector 90", "90 from the source, lies before the axis, 100")]
    [InlineData("--source-origin 20 --source-detector 20", "The source, 20 from the axis, passes inside")]
    [InlineData("--support ~/scan.npy", "60 × 48, but the image is 48 × 48")]
    [InlineData("--darks ~/scan.npy", "--flats")]
    [InlineData("--beam-hardening -1", "nearer 0")]
    public void Bad_settings_are_named(string flags, string expected)
    {
        SaveScan();

        var (code, _, messages) = Run($"{Valid} {flags}");

        Assert.Equal(2, code);
        Assert.Contains(expected, messages);
    }

    [Fact]
    public void Radians_get_a_warning_from_a_range_and_from_a_file()
    {
        SaveScan();
        File.WriteAllLines(Folder["angles.txt"], ["0", "1.57", "3.14"]);

        Assert.Contains("radians", Run("simulate ~/truth.npy -o ~/a.npy --angles 0:3.14:0.1").Messages);
        Assert.Contains("radians", Run("simulate ~/truth.npy -o ~/b.npy --angles ~/angles.txt").Messages);
    }

    [Fact]
    public void Bounds_and_support_hold_in_the_result()
    {
        SaveScan();

        Succeed($"{Valid} --method tv --lower 0.5 --upper 1 --support ~/truth.npy --unseen-edge-weight 2");

        Assert.Equal([0.5, 1, 0], Folder.PythonNumbers("""
            image, inside = np.load('out.npy'), np.load('truth.npy') != 0
            print(image[inside].min(), image.max(), abs(image[~inside]).max())
            """));
    }

    [Fact]
    public void Segmenting_gives_the_MCC_that_NumPy_finds()
    {
        SaveScan();
        Succeed($"{Valid} --method fbp --views 0:30 --segment");
        Succeed("reconstruct ~/scan.npy -o ~/grey.npy --angles 0:180:3 --method fbp --views 0:30");

        double expected = Folder.PythonNumbers("""
            np.save('binary.npy', np.load('truth.npy') > 0.5)
            print(np.corrcoef(np.load('out.npy').ravel(), np.load('binary.npy').ravel())[0, 1])
            """)[0];

        Assert.InRange(expected, 0.3, 0.99);
        Assert.Equal(expected, Compare("out.npy", "binary.npy", "mcc"), 1e-9);
        Assert.Equal(expected, Compare("grey.npy", "binary.npy", "mcc"), 1e-9);
        Assert.Contains("Otsu", Succeed("compare ~/grey.npy ~/binary.npy"));
    }
}
