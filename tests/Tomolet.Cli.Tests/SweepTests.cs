using System.Text.Json.Nodes;

namespace Tomolet.Cli.Tests;

[Trait("Category", "Binary")]
public class SweepTests : CommandTest
{
    private const string Input = "~/scan.npy --angles 0:180:3 --views 0:40 --iterations 8 --threads 1";

    [Fact]
    public void The_best_flags_give_the_promised_figure_in_reconstruct()
    {
        SaveScan();

        JsonNode sweep = Query($"sweep {Input} -o ~/sheet.png --alpha-factors 1,2 --betas 50,0.1,1 --reference ~/truth.npy");
        JsonNode best = sweep["best"]!;
        Succeed($"reconstruct {Input} -o ~/out.npy {best["flags"]}");

        JsonArray runs = sweep["runs"]!.AsArray();
        Assert.Equal([0.1, 1, 50, 0.1, 1, 50], runs.Select(run => (double)run!["beta"]!));
        Assert.Equal((string?)runs.MaxBy(run => (double)run!["psnr"]!)!["flags"], (string?)best["flags"]);
        Assert.Equal((double)best["psnr"]!, Compare("out.npy", "truth.npy", "psnr"), 1e-6);
    }

    [Fact]
    public void One_weight_is_swept_in_a_row_around_its_automatic_value()
    {
        SaveScan();
        Succeed($"reconstruct {Input} --method tv -o ~/out.npy --report ~/run.json");
        double automatic = (double)ReadJson("run.json")["weights"]!["beta"]!;

        JsonArray runs = Query($"sweep {Input} --method tv -o ~/sheet.png")["runs"]!.AsArray();

        Assert.Equal([0.25, 0.5, 1, 2, 4], runs.Select(run => Math.Round((double)run!["beta"]! / automatic, 2)));
        Assert.InRange((int)Query("info ~/sheet.png")["shape"]![0]!, 48, 2 * 48);
    }
}
