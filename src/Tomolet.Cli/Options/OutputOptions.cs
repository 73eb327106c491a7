using System.CommandLine;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>
/// Where results go, and the rules that keep them from destroying anything. Files are claimed before the work starts.
/// </summary>
internal sealed class OutputOptions(string? description = null)
{
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = description ?? $"The file to write: {FileFormat.WritableExtensions}.",
        Required = true,
    };

    private readonly Option<bool> _overwrite = Flag.Switch("--overwrite", "Replace output files that exist.");

    public IEnumerable<Option> All => [_output, _overwrite];

    public string Target(ParseResult arguments) => arguments.GetRequiredValue(_output);

    public OutputFile Create(ParseResult arguments, VolumeShape shape, string?[] inputs) =>
        new(Claim(arguments, Target(arguments), inputs), shape, arguments.GetValue(_overwrite));

    /// <summary>Starts a file that is not an array, such as a report, under the same rules.</summary>
    public AtomicFile CreateBeside(ParseResult arguments, string path, string?[] inputs) =>
        new(Claim(arguments, path, inputs), arguments.GetValue(_overwrite));

    private string Claim(ParseResult arguments, string path, string?[] inputs)
    {
        string? objection =
            path.Length == 0 || Directory.Exists(path) ? "is not a file's name; name the file to write"
            : !File.Exists(path) ? null
            : IsAmong(path, inputs) ? "is an input, and is never replaced; choose another name"
            : !arguments.GetValue(_overwrite) ? "exists; add --overwrite to replace it"
            : null;
        return objection is null ? path : throw new ArgumentException($"'{path}' {objection}.");
    }

    private static bool IsAmong(string path, string?[] others)
    {
        // The default file systems of Windows and macOS ignore case.
        var comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        return others.OfType<string>().Select(RealPath).Contains(RealPath(path), comparer);
    }

    /// <summary>The path with every symbolic link in it followed, so that two names for one file compare equal.</summary>
    private static string RealPath(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        folder = RealPath(folder);
        var entry = new FileInfo(Path.Join(folder, Path.GetFileName(path)));
        return entry.LinkTarget is { } target ? RealPath(Path.Combine(folder, target)) : entry.FullName;
    }
}
