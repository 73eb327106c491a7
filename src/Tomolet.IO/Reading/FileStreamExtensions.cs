namespace Tomolet.IO;

internal static class FileStreamExtensions
{
    /// <summary>Fills <paramref name="bytes"/> from a place that the file itself named, and which it may not reach.</summary>
    public static void ReadAt(this FileStream stream, long position, Span<byte> bytes)
    {
        // Some file systems refuse to seek far beyond the end, so that is not tried.
        bool isInside = position >= 0 && position <= stream.Length;
        stream.Position = isInside ? position : 0;
        if (!isInside || stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw BadFile.Because(stream.Name, "the file is cut off or damaged; copy it again");
        }
    }
}
