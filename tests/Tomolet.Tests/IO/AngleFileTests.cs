using System.Text;
using Tomolet.IO;

namespace Tomolet.Tests;

public sealed class AngleFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("-1.5\n0\n20\n")]
    [InlineData("-1.5\r\n\r\n  0\r\n2e1")]
    [InlineData("-1.5\r+0\r20\r")]
    [InlineData("-1.5 0\t20")]
    [InlineData("-1.5, 0, 20,\n")]
    [InlineData("[-1.5, 0, 20]")]
    [InlineData("-1,5;0;20")]
    [InlineData("# tilt series\n-1.5 # first\n0\n20")]
    [InlineData("Scan 7\n\"angle (°)\"\n\"−1.5°\"\n0°\n20 °")]
    public void One_row_or_column_is_read_however_it_is_typed(string text) =>
        Assert.Equal([-1.5, 0, 20], Read(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void The_encoding_is_found_with_or_without_a_mark(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] text = encoding.GetBytes("-1.5°\r\n20°\r\n");

        Assert.Equal([-1.5, 20], Read(text));
        Assert.Equal([-1.5, 20], Read([.. encoding.Preamble, .. text]));
    }

    [Theory]
    [InlineData("0,5\n1,5\n", "line 2")]
    [InlineData("0 10\n1 20\n", "one row or one column")]
    [InlineData("0,5 1,5", "line 1")]
    [InlineData("0\n1\nten\n", "line 3 has \"ten\"")]
    [InlineData("NaN\n1\n", "line 1")]
    [InlineData("angle\nN/A\n1\n", "line 2")]
    [InlineData("theta_rad\n0.1\n", "radians")]
    [InlineData("# nothing\n", "no angles")]
    public void What_is_ambiguous_or_wrong_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void A_NumPy_vector_is_read()
    {
        _folder.Python("np.save('angles.npy', [-1.5, 0, 20])");

        Assert.Equal([-1.5, 0, 20], AngleFile.ReadDegrees(_folder["angles.npy"]));
    }

    private double[] Read(byte[] bytes)
    {
        File.WriteAllBytes(_folder["angles.txt"], bytes);
        return AngleFile.ReadDegrees(_folder["angles.txt"]);
    }
}
