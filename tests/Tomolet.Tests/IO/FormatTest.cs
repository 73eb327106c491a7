using Tomolet.IO;

namespace Tomolet.Tests;

/// <summary>Reads files that Python leaves in a scratch folder.</summary>
public abstract class FormatTest : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static float[] ReadAll(ArraySource source)
    {
        var values = new float[source.Pages * source.Rows * source.Columns];
        source.ReadBlock(0, source.Pages, 0, source.Rows, values);
        return values;
    }

    private protected float[] ReadAll(string name, string? dataset = null)
    {
        using InputFile file = FileFormat.Open(Folder[name], dataset);
        return ReadAll(file.Data);
    }

    /// <summary>Compares the whole array, and a block from within it, with a .npy file.</summary>
    private protected void AssertReadsAs(string truth, string name)
    {
        using InputFile expected = FileFormat.Open(Folder[truth]), found = FileFormat.Open(Folder[name]);
        Assert.Equal(expected.Data.Shape, found.Data.Shape);
        Assert.Equal(ReadAll(expected.Data), ReadAll(found.Data));
        Assert.Equal(Inner(expected.Data), Inner(found.Data));

        static float[] Inner(ArraySource source)
        {
            var values = new float[(source.Pages + 1) / 2 * (source.Rows / 2) * source.Columns];
            source.ReadBlock(source.Pages / 2, (source.Pages + 1) / 2, source.Rows / 3, source.Rows / 2, values);
            return values;
        }
    }

    private protected void AssertRefused(params (string Name, string Cause)[] cases) => Assert.All(cases, bad =>
    {
        string message = Assert.Throws<InvalidDataException>(() => ReadAll(bad.Name)).Message;
        Assert.StartsWith(Folder[bad.Name], message);
        Assert.Contains(bad.Cause, message);
        Assert.DoesNotContain('\n', message);
    });
}
