using System.Buffers.Binary;
using System.IO.Compression;

namespace Tomolet.IO;

/// <summary>Reads one variable of a MAT 5 file from front to back, inflating it if need be.</summary>
internal sealed class Mat5Stream : IDisposable
{
    public const int Matrix = 14, Compressed = 15;

    /// <summary>Deflate cannot pack tighter than this, so a header that claims more is false.</summary>
    private const int MaxInflation = 1032;

    private readonly string _path;
    private readonly Stream _source;
    private readonly bool _bigEndian;

    /// <summary>Starts at the variable's tag, and stops before its first part.</summary>
    public Mat5Stream(string path, Stream file, long start, bool bigEndian)
    {
        (_path, _source, _bigEndian) = (path, file, bigEndian);
        file.Position = start;
        var (type, length, _) = ReadTag(file.Length - start);
        Next = start + 8 + length;
        if (type == Compressed)
        {
            (_source, Position) = (new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true), 0);
            (type, length, _) = ReadTag(length * MaxInflation);
        }

        End = type == Matrix ? Position + length : throw Damaged($"a variable has the unknown type {type}");
    }

    /// <summary>Where the next variable starts in the file.</summary>
    public long Next { get; }

    public long Position { get; private set; }

    public long End { get; }

    /// <summary>Reads the tag of a part that must end by <paramref name="limit"/>. Its <c>End</c> includes its padding.</summary>
    public (int Type, long Length, long End) ReadTag(long limit)
    {
        // A part of up to four bytes has its length in the upper half of its type.
        uint word = ReadWord();
        bool isSmall = word >> 16 != 0;
        long length = isSmall ? word >> 16 : ReadWord();
        return length <= (isSmall ? 4 : long.MaxValue) && Position + length <= limit
            ? ((int)(word & 0xFFFF), length, Math.Min(limit, Position + (isSmall ? 4 : (length + 7) & ~7)))
            : throw Damaged($"a part claims {length} bytes, more than there is room for");
    }

    /// <summary>Reads a part of a header, such as a shape or a list of names.</summary>
    public byte[] ReadShortPart(long limit)
    {
        var (_, length, end) = ReadTag(limit);
        byte[] bytes = length <= 1 << 22 ? new byte[length] : throw Damaged($"a header claims {length} bytes");
        Read(bytes);
        SkipTo(end);
        return bytes;
    }

    public uint[] ReadWords(long limit) =>
        [.. ReadShortPart(limit).Chunk(4).Where(word => word.Length == 4).Select(word => Word(word))];

    public void Read(Span<byte> bytes) =>
        Position += Fill(bytes) == bytes.Length ? bytes.Length : throw Damaged("it ends within a variable");

    public void SkipTo(long position)
    {
        Span<byte> waste = stackalloc byte[4096];
        while (Position < position)
        {
            Read(waste[..(int)Math.Min(waste.Length, position - Position)]);
        }
    }

    /// <summary>Reads on to the end of a compressed variable, which is where its checksum is tested.</summary>
    public void Verify()
    {
        if (_source is ZLibStream)
        {
            SkipTo(End);
            if (Fill(stackalloc byte[8]) == 8)
            {
                throw Damaged("a variable inflates to more than it claims");
            }
        }
    }

    public InvalidDataException Damaged(string sign) =>
        BadFile.Because(_path, $"it is cut off or damaged: {sign}; copy it again");

    public void Dispose() => (_source as ZLibStream)?.Dispose();

    private int Fill(Span<byte> bytes)
    {
        try
        {
            return _source.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (_source is ZLibStream && error is InvalidDataException or IOException)
        {
            throw Damaged("a compressed variable does not inflate");
        }
    }

    private uint ReadWord()
    {
        Span<byte> bytes = stackalloc byte[4];
        Read(bytes);
        return Word(bytes);
    }

    private uint Word(ReadOnlySpan<byte> bytes) =>
        _bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
