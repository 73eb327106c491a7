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

    public bool Overwrites(ParseResult arguments) => arguments.GetValue(_overwrite);

    public OutputFile Create(ParseResult arguments, VolumeShape shape, string?[] inputs) =>
        new(Claim(Target(arguments), inputs, Overwrites(arguments)), shape, Overwrites(arguments));

    /// <summary>Starts a file that is not an array, such as a report, under the same rules.</summary>
    public AtomicFile CreateBeside(ParseResult arguments, string path, string?[] inputs) =>
        CreateBeside(path, inputs, Overwrites(arguments));

    /// <inheritdoc cref="CreateBeside(ParseResult, string, string[])"/>
    public static AtomicFile CreateBeside(string path, string?[] inputs, bool overwrite) =>
        new(Claim(path, inputs, overwrite), overwrite);

    /// <summary>Refuses a folder whose slices would replace an input, or be mistaken for projections by the next run.</summary>
    public static void ClaimFolder(string folder, string?[] inputs)
    {
        foreach (string input in inputs.OfType<string>())
        {
            bool isPattern = !Path.Exists(input) && RealPath.Same(Path.GetDirectoryName(Path.GetFullPath(input))!, folder);
            if (isPattern || RealPath.Same(input, folder) || IsReservedIn(folder, input))
            {
                throw new ArgumentException(
                    $"'{folder}' holds the input '{input}', which slices could replace or be mixed with; choose another folder.");
            }
        }
    }

    /// <summary>Whether a path is, or leads through, one of the names that a folder of slices keeps for itself.</summary>
    public static bool IsReservedIn(string folder, string path) => RealPath.Chain(path)
        .Any(entry => SliceFolder.Reserves(Path.GetFileName(entry)) && RealPath.Same(Path.GetDirectoryName(entry)!, folder));

    private static string Claim(string path, string?[] inputs, bool overwrite)
    {
        string? objection =
            path.Length == 0 || Directory.Exists(path) ? "is not a file's name; name the file to write"
            : !File.Exists(path) ? null
            : inputs.OfType<string>().Select(RealPath.Of).Contains(RealPath.Of(path), RealPath.Comparer)
            ? "is an input, and is never replaced; choose another name"
            : !overwrite ? "exists; add --overwrite to replace it"
            : null;
        if (objection is not null)
        {
            throw new ArgumentException($"'{path}' {objection}.");
        }

        AtomicFile.RemoveStale(Path.GetDirectoryName(Path.GetFullPath(path))!, [Path.GetFileName(path)]);
        return path;
    }
}
