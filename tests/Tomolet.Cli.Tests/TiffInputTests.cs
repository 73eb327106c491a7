namespace Tomolet.Cli.Tests;

[Trait("Category", "Binary")]
public class TiffInputTests : CommandTest
{
    private static readonly float[][] Volume =
        [.. Enumerable.Range(0, 3).Select(page => Enumerable.Range(0, 70 * 64).Select(i => MathF.Sin(i + page)).ToArray())];

    [Theory]
    [InlineData("simulate", "--angles 0:180:30")]
    [InlineData("reconstruct", "--angles 0:180:60 --slices 30:35 --method fbp")]
    public void A_tiff_reads_like_the_same_array_in_npy(string command, string flags)
    {
        Save("in.tif", 64, Volume);
        Save("in.npy", 64, Volume);

        Succeed($"{command} ~/in.tif {flags} -o ~/a.tif");
        Succeed($"{command} ~/in.npy {flags} -o ~/b.npy");

        Assert.Equal(0, Compare("a.tif", "b.npy", "relativeError"));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(9000)]
    [InlineData(40000)]
    public void A_tiff_that_is_cut_off_is_refused(int length)
    {
        Save("in.tif", 64, Volume);
        File.WriteAllBytes(Folder["in.tif"], File.ReadAllBytes(Folder["in.tif"])[..length]);

        var (code, _, messages) = Run("info ~/in.tif");

        Assert.Equal(2, code);
        Assert.Contains("cut off", messages);
    }
}
