namespace Tomolet.IO;

/// <summary>Gives every complaint about a file's content the same form: one line, the file and then the cause.</summary>
internal static class BadFile
{
    public static InvalidDataException Because(string name, string cause, Exception? inner = null) =>
        new($"{name}: {cause}.", inner);

    /// <summary>Refuses what no reader could make sense of, before a reader gives a more puzzling reason.</summary>
    public static void ThrowIfMissingOrEmpty(string path)
    {
        if (!File.Exists(path))
        {
            throw Because(path, Directory.Exists(path) ? "this is a folder; name a file" : "there is no such file");
        }

        try
        {
            using FileStream stream = File.OpenRead(path);
            if (stream.CanSeek && stream.Length == 0)
            {
                throw Because(path, "the file is empty");
            }
        }
        catch (UnauthorizedAccessException error)
        {
            throw Because(path, "you have no permission to read it", error);
        }
    }
}
