using System.Text.Json.Nodes;
using Tomolet.Tests;

namespace Tomolet.Cli.Tests;

public class CheckTests : CommandTest
{
    private const string Scan = "~/scan.npy --angles 0:180:3";

    [Fact]
    public void Hardening_that_only_the_rim_shows_is_told_and_left_alone()
    {
        string results = Succeed("check data/htc2022/06b_full.mat");

        Assert.Contains("No fault was found", results);
        Assert.Contains("one material, add --beam-hardening 0.2", results);
    }

    [Fact]
    public void A_clean_scan_has_no_finding_and_what_cannot_be_decided_is_said()
    {
        SaveScan();

        string results = Succeed($"check {Scan}");

        Assert.Contains("No fault was found.", results);
        Assert.Contains("only mirrors the image", results);
    }

    [Fact]
    public void Auto_says_that_it_left_the_centre_of_a_cut_off_arc_alone()
    {
        SaveScan();
        Folder.Python("np.save('scan.npy', np.load('scan.npy')[:30, 14:34] / 14)");
        const string Line = "reconstruct ~/scan.npy --angles 0:90:3 --method fbp", Doubt = "The data do not fix the centre";

        Assert.DoesNotContain(Doubt, Succeed($"{Line} -o ~/plain.npy"));
        Assert.Contains(Doubt, Succeed($"{Line} --auto -o ~/first.npy --report ~/run.json"));
        Succeed($"{Line} --auto -o ~/second.npy --report ~/run.html");

        Assert.Contains("center", ReadJson("run.json")["undecided"]!.AsArray().Select(open => (string)open!["kind"]!));
        Assert.Contains(Doubt, File.ReadAllText(Folder["run.html"]));
    }

    [Theory]
    [InlineData("s = np.roll(s, 2, 1)", "center")]
    [InlineData("s = np.round(9000 * np.exp(-s))", "counts")]
    [InlineData("s = np.exp(-s)", "counts")]
    [InlineData("s += np.linspace(0, 0.2, 60)[:, None]", "drift")]
    [InlineData("s[:, 30:33] += 0.3", "stripes")]
    public void A_fault_is_warned_of_and_its_remedy_does_what_auto_does(string fault, string kind)
    {
        SaveScan();
        Folder.Python($"s = np.load('scan.npy') / 14; np.save('clean.npy', s); {fault}; np.save('scan.npy', s)");
        const string Line = $"reconstruct {Scan} --method fbp";

        JsonNode finding = Assert.Single(Query($"check {Scan}")["findings"]!.AsArray())!;
        string remedy = (string)finding["remedy"]!;
        string warned = Run($"{Line} -o ~/plain.npy").Messages;
        Assert.Empty(Run($"{Line} {remedy} -o ~/hand.npy").Messages);
        Succeed($"{Line} --auto -o ~/auto.npy --report ~/run.json");
        Succeed("reconstruct ~/clean.npy --angles 0:180:3 --method fbp -o ~/twin.npy");

        Assert.Equal(kind, (string)finding["kind"]!);
        Assert.Contains(remedy, warned);
        Assert.DoesNotContain("--pad", warned);
        Assert.Equal(File.ReadAllBytes(Folder["hand.npy"]), File.ReadAllBytes(Folder["auto.npy"]));
        Assert.True((bool)ReadJson("run.json")["findings"]![0]!["applied"]!);
        Folder.Python("a, t = np.load('auto.npy'), np.load('twin.npy'); assert np.linalg.norm(a - t) < 0.05 * np.linalg.norm(t)");
    }

    [Fact]
    public void Bad_frames_are_found_in_files_and_the_page_shows_the_finding()
    {
        SaveScan();
        Folder.Python("np.save('scan.npy', 9000 * np.exp(-np.load('scan.npy') / 14)); "
            + "f = np.full((4, 48), 9000.0); f[1] = 3; np.save('flats.npy', f)");

        Succeed($"reconstruct {Scan} --flats ~/flats.npy --auto --method fbp -o ~/out.npy --report ~/run.html");

        Assert.Contains("Corrected with <code>--clean-flats</code>", File.ReadAllText(Folder["run.html"]));
    }

    [Theory]
    [InlineData("data/vendors/flexray --views 0:2400:4", 973.1, 0.4)]
    [InlineData("data/htc2022/tb_90.mat", 279.33, 0.4)]
    [InlineData("data/slices/head.npy --angles data/slices/head_angles.txt --source-origin 1000 --source-detector 1500 "
        + "--bin-size 1.552", 127.75, 0.3)]
    public void The_centres_of_measured_fan_scans_are_found(string scan, double center, double tolerance)
    {
        JsonNode check = Query($"check {scan}");

        Assert.Equal(center, (double)check["center"]!, Math.Min(tolerance, (double)check["centerUncertainty"]!));
    }

    [Fact]
    public void The_thin_walls_of_the_measured_heads_rest_are_no_stripes() => Assert.Empty(Query(
        $"check {Path.GetDirectoryName(Checkout.Data("head/angles.txt"))} --angles data/head/angles.txt --geometry cone "
        + "--source-origin 1000 --source-detector 1500 --bin-size 1.552 --flats air --tilt 0")["findings"]!.AsArray());

    [Theory]
    [InlineData("data/tooth.h5", "stripes")]
    [InlineData("data/htc2022/tb_90.mat", "beam-hardening")]
    public void The_faults_of_measured_scans_are_found(string scan, string kind) =>
        Assert.Contains(kind, Query($"check {scan}")["findings"]!.AsArray().Select(finding => (string)finding!["kind"]!));
}
