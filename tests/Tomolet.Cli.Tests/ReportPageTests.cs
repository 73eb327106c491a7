using System.Text.RegularExpressions;

namespace Tomolet.Cli.Tests;

[Trait("Category", "Binary")]
public class ReportPageTests : CommandTest
{
    [Theory]
    [InlineData("complementary", 6)]
    [InlineData("tv", 6)]
    [InlineData("fbp", 5)]
    public void The_page_is_self_contained_and_keeps_names_as_text(string method, int figures)
    {
        SaveScan();
        string name = OperatingSystem.IsWindows() ? "&lt;'.npy" : "\"><script>alert(1)&lt;'.npy";
        File.Move(Folder["scan.npy"], Folder[name]);

        Succeed($"reconstruct ~/{name} --angles 0:180:3 --method {method} --iterations 3 --filter hann -o ~/out.npy "
            + "--report ~/run.html");

        string page = File.ReadAllText(Folder["run.html"]);
        Assert.Contains("&amp;lt;&#39;.npy</h1>", page);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotMatch("(src|href)=\"(?!data:)", page);
        Assert.Equal(figures, Regex.Count(page, "<figure>"));
        Assert.Contains("has no effect", page);
    }
}
