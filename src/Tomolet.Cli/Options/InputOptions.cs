using System.Collections.Immutable;
using System.CommandLine;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>The flags that say what a file does not: which of its arrays is meant, or how its bare bytes are laid out.</summary>
internal sealed class InputOptions
{
    private readonly Option<string?> _dataset = Flag.Text("--dataset", "PATH", "The array to read from an HDF5 or MATLAB file.");

    private readonly Option<ImmutableArray<ulong>?> _shape = Flag.Parsed(
        "--shape", "A,B[,C]", "The lengths of a raw binary file's axes, the slowest first.",
        "two or three lengths, such as 180,512", ParseShape);

    private readonly Option<(NumberType Type, bool BigEndian)?> _type = Flag.Parsed(
        "--dtype", "TYPE", "A raw file's type, such as uint16, or uint16be if big-endian. Default: float32.",
        "a type such as uint8, uint16, int32, float32 or uint16be", NumberType.Parse);

    private readonly Option<long?> _offset = Flag.Number<long>(
        "--offset", "BYTES", "The length of a raw file's header. Default: 0.", "a whole number from 0 up", value => value >= 0);

    public IEnumerable<Option> All => [_dataset, _shape, _type, _offset];

    public FileFormat? FormatOf(ParseResult arguments, string path) => FileFormat.Of(path, Layout(arguments));

    public InputFile Open(ParseResult arguments, string path) =>
        FileFormat.Open(path, arguments.GetValue(_dataset), Layout(arguments));

    /// <summary>Opens one of two inputs, leaving out the flags that only the other has a use for.</summary>
    public InputFile Open(ParseResult arguments, string path, string other)
    {
        FileFormat? own = FormatOf(arguments, path), others = FormatOf(arguments, other);
        return FileFormat.Open(
            path,
            own?.HasDatasets != true && others?.HasDatasets == true ? null : arguments.GetValue(_dataset),
            own != FileFormat.Raw && others == FileFormat.Raw ? null : Layout(arguments));
    }

    private static ImmutableArray<ulong>? ParseShape(string text) =>
        Array.ConvertAll(text.Trim('(', ')').Split(',', 'x', '×'), Flag.ParseNumber<ulong>) is { Length: 2 or 3 } lengths
        && lengths.All(length => length > 0) ? lengths.OfType<ulong>().ToImmutableArray() : null;

    private PackedLayout? Layout(ParseResult arguments)
    {
        if (arguments.GetValue(_shape) is not { } shape)
        {
            return arguments.GetValue(_type) is null && arguments.GetValue(_offset) is null
                ? null
                : throw new ArgumentException("--dtype and --offset describe a raw binary file; give its --shape too.");
        }

        var (type, bigEndian) = arguments.GetValue(_type) ?? (NumberType.Find('f', 4)!, false);
        return new PackedLayout([.. shape], type, bigEndian, arguments.GetValue(_offset) ?? 0);
    }
}
