using Tomolet.IO;

namespace Tomolet.Tests;

public sealed class TextTableTests : FormatTest
{
    [Theory]
    [InlineData("1.5,-2,3\n4,5,6e1\n")]
    [InlineData("\uFEFFsep=;\r\nScan 7;;\r\n;;\r\na;b;c\r\n1,5;-2;3;\r\n\r\n4;5;60;\r\n")]
    [InlineData("1,5\t-2\t3\n4\t5\t60")]
    [InlineData("% from MATLAB\n   1.5  -2   3\n\t4 5\t60 # last")]
    [InlineData("\"1,5\",\"-2\",\"3\"\n4,5,60")]
    [InlineData(",,1.5,-2,3\n,,4,5,60")]
    [InlineData(",0,1,2\n0,1.5,-2,3\n1,4,5,60")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,3\n\"2\",4,5,60")]
    [InlineData("```csv\n1.5,-2,3\n4,5,60\n```")]
    [InlineData("[[1.5, -2, 3],\n [4, 5, 60]]")]
    public void A_table_is_read_however_it_is_saved(string text)
    {
        File.WriteAllText(Folder["table.csv"], text);
        using InputFile file = FileFormat.Open(Folder["table.csv"]);

        Assert.Equal([2, 3], file.Data.Shape);
        Assert.Equal([1.5f, -2, 3, 4, 5, 60], ReadAll(file.Data));
    }

    [Theory]
    [InlineData("1,2,3\n4,5", "line 2 has 2 values")]
    [InlineData("1,2,3\n4,,6", "line 2 has an empty cell")]
    [InlineData("1,2\n3,#N/A", "line 2 has \"#N/A\"")]
    [InlineData("1,2\n3,1e99", "line 2")]
    [InlineData("1,2\n3,4%", "line 2")]
    [InlineData("1,5;2\n3.5;4", "one decimal mark")]
    [InlineData("1.234;2\n3;4", "decimals or thousands")]
    [InlineData("\"1,234\",2\n3,4", "decimals or thousands")]
    [InlineData("0,1,2\n0.5,0.5,0.5", "column numbers")]
    [InlineData("about 1,2,3\n4,5,6", "line 1 starts with a word")]
    [InlineData("view 1,2,3\nview 2,4,5", "no line starts with a number")]
    public void What_is_ambiguous_or_wrong_is_refused(string text, string cause)
    {
        File.WriteAllText(Folder["table.csv"], text);

        AssertRefused(("table.csv", cause));
    }
}
