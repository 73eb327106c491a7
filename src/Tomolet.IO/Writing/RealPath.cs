namespace Tomolet.IO;

/// <summary>Follows symbolic links, so that two names for one file compare equal.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    /// <summary>The default file systems of Windows and macOS ignore case.</summary>
    public static StringComparer Comparer { get; } =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    public static string Of(string path) => Chain(path).Last();

    public static bool Same(string first, string second) => Comparer.Equals(Of(first), Of(second));

    /// <summary>Each directory entry on the way from a name to its file: any links, and then the file itself.</summary>
    public static IEnumerable<string> Chain(string path) => Chain(path, links: 0);

    private static IEnumerable<string> Chain(string path, int links)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (links > MostLinks)
        {
            throw new ArgumentException($"'{path}' is a symbolic link that leads in a circle; choose another name.");
        }

        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return [path];
        }

        folder = Chain(folder, links).Last();
        var entry = new FileInfo(Path.Join(folder, Path.GetFileName(path)));
        return entry.LinkTarget is { } target
            ? Chain(Path.Combine(folder, target), links + 1).Prepend(entry.FullName)
            : [entry.FullName];
    }
}
