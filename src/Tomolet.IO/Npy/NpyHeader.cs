using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Tomolet.IO;

/// <summary>
/// The start of a .npy file: a signature, a version, a length, and a Python dictionary that describes the array.
/// </summary>
internal static partial class NpyHeader
{
    private const int MaxTextLength = 1 << 16, Alignment = 64;

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static InputFile Open(string path)
    {
        using FileStream stream = File.OpenRead(path);
        string text = ReadDictionary(stream, path);
        Match order = OrderEntry().Match(text), shape = ShapeEntry().Match(text), type = TypeEntry().Match(text);
        if (!order.Success || !shape.Success)
        {
            throw BadFile.Because(path, "the .npy header is damaged");
        }

        NumberType number = (type.Groups["code"].Value is [var kind, var size] ? NumberType.Find(kind, size - '0') : null)
            ?? throw BadFile.Because(path, "the array does not hold plain real numbers; save it with .astype('float32')");
        ulong[] lengths =
            [.. shape.Groups["length"].Captures.Select(length => ulong.Parse(length.Value, CultureInfo.InvariantCulture))];
        return new InputFile(new PackedSource(
            path, new(lengths, number, type.Groups["order"].Value == ">", stream.Position, order.Groups[1].Value == "True")));
    }

    /// <summary>The header of a row-major float32 array.</summary>
    public static byte[] For(VolumeShape shape)
    {
        const int PrefixLength = 10;
        string text = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({string.Join(", ", shape.Lengths)}), }}";
        int length = (PrefixLength + text.Length + Alignment) / Alignment * Alignment - PrefixLength;
        byte[] padded = Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n");
        return [.. Signature, 1, 0, (byte)length, (byte)(length >> 8), .. padded];
    }

    private static string ReadDictionary(Stream stream, string path)
    {
        Span<byte> start = stackalloc byte[8], size = [0, 0, 0, 0];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length || !start.StartsWith(Signature))
        {
            throw BadFile.Because(path, "this is not a .npy file; save the array with numpy.save");
        }

        try
        {
            stream.ReadExactly(start[Signature.Length] == 1 ? size[..2] : size);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(size);
            byte[] text = length <= MaxTextLength ? new byte[length] : throw BadFile.Because(path, "the .npy header is damaged");
            stream.ReadExactly(text);
            return Encoding.Latin1.GetString(text);
        }
        catch (EndOfStreamException error)
        {
            throw BadFile.Because(path, "the file is cut off inside its header", error);
        }
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=]?)(?<code>[a-z][0-9])['"]""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    // Atomic groups keep a damaged header from causing exponential backtracking. Python 2 wrote an L after each length.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*(?<length>[0-9]{1,19})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeEntry();
}
