using System.Text.RegularExpressions;

namespace Tomolet.IO;

/// <summary>The TIFF files of a folder, or those that match a pattern, as one stack.</summary>
internal static partial class TiffSeries
{
    public static readonly string[] Extensions = [".tif", ".tiff"];

    /// <summary>Whether the path names a folder or a pattern.</summary>
    public static bool IsSeries(string path) =>
        Directory.Exists(path) || (!File.Exists(path) && Path.GetFileName(path.AsSpan()).ContainsAny('*', '?'));

    /// <param name="path">A folder or a pattern.</param>
    /// <param name="isOrdered">Whether each file has its place in a sequence, as projections have and flats have not.</param>
    public static InputFile Open(string path, bool isOrdered)
    {
        string[] files = List(path);
        string[] flats = Named(FlatName()), darks = Named(DarkName()), views = [.. files.Except(flats).Except(darks)];
        if (views.Length == 0 && (flats.Length == 0 || darks.Length == 0))
        {
            (views, flats, darks) = (files, [], []);
        }

        if (isOrdered)
        {
            NumberedNames.CheckSequence(path, views.Length > 0
                ? [.. views.Select(file => Path.GetFileNameWithoutExtension(file))]
                : throw BadFile.Because(path, "it holds flats and darks, but no projections"));
        }

        ArraySource? white = Stack($"{path} (flats)", flats), black = Stack($"{path} (darks)", darks);
        return new InputFile(Stack(path, views) ?? white!)
        {
            Flats = white,
            Darks = black,
            ExpectsFlats = (white ?? black) is not null,
            OwnPaths = files,
        };

        string[] Named(Regex prefix) => Array.FindAll(files, file => prefix.IsMatch(Path.GetFileName(file)));
    }

    private static string[] List(string path)
    {
        var (folder, pattern) = Directory.Exists(path) ? (path, "*") : (Path.GetDirectoryName(path), Path.GetFileName(path));
        try
        {
            // Names that start with a dot are other programs' notes, such as the ._ files that macOS leaves on shared disks.
            string[] files =
            [
                .. Directory.EnumerateFiles(string.IsNullOrEmpty(folder) ? "." : folder, pattern)
                    .Where(file => Extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase))
                    .Where(file => !Path.GetFileName(file).StartsWith('.'))
                    .OrderBy(file => NumberedNames.SortKey(Path.GetFileName(file)), StringComparer.Ordinal)
                    .ThenBy(file => file, StringComparer.Ordinal),
            ];
            return files.Length > 0
                ? files
                : throw BadFile.Because(path, "there are no .tif or .tiff files there; other formats are read from one file");
        }
        catch (Exception error) when (error is DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw BadFile.Because(path, "there is no such folder, or you have no permission to read it", error);
        }
    }

    private static PageSequence? Stack(string name, string[] files)
    {
        if (files.Length == 0)
        {
            return null;
        }

        // The odd one is told by the majority, since it may well be the first.
        ArraySource[] sources = Array.ConvertAll(files, TiffFile.Open);
        string usual = sources.CountBy(Describe).MaxBy(kind => kind.Value).Key;
        return Array.Find(sources, source => Describe(source) != usual) is { } odd
            ? throw BadFile.Because(odd.Name, $"it is {Describe(odd)}, but the others are {usual}; replace or remove it")
            : new PageSequence(
                name, [.. sources.SelectMany(source => Enumerable.Range(0, source.Pages).Select(page => (source, page)))],
                keepPageAxis: false);
    }

    private static string Describe(ArraySource source) => $"{source.Rows} × {source.Columns} of {source.ElementType}";

    [GeneratedRegex(@"^(flat|white|bright|(ff|ob|ref)(?!\p{L}))", RegexOptions.IgnoreCase)]
    private static partial Regex FlatName();

    [GeneratedRegex(@"^(dark|(df|dc)(?!\p{L}))", RegexOptions.IgnoreCase)]
    private static partial Regex DarkName();
}
