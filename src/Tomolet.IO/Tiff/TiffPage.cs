using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>One grey image of a TIFF file, known to fit in it. Strips are taken as tiles that span the width.</summary>
internal sealed record TiffPage
{
    /// <summary>The largest strip or tile that is decoded whole, in bytes.</summary>
    public const int MaxTileBytes = 1 << 30;

    /// <summary>LZW, the tightest of the compressions for grey values, stays below this ratio.</summary>
    private const int MaxInflation = 4096;

    public TiffPage(TiffDirectory tags, FileStream stream)
    {
        int Length(long value) => value is >= 1 and <= ArraySource.MaxPlane ? (int)value : throw BadFile.Because(
            tags.Path, $"a page or tile claims a side of {value} pixels; the limit is 1 to {ArraySource.MaxPlane}");

        BigEndian = tags.BigEndian;
        (Rows, Columns) = (Length(tags.Value(TiffTag.IMAGELENGTH, 0)), Length(tags.Value(TiffTag.IMAGEWIDTH, 0)));
        IsTiled = tags.Table(TiffTag.TILEWIDTH) is not null;
        TileColumns = IsTiled ? Length(tags.Value(TiffTag.TILEWIDTH, 0)) : Columns;
        TileRows = Length(IsTiled ? tags.Value(TiffTag.TILELENGTH, 0) : Math.Min(Rows, tags.Value(TiffTag.ROWSPERSTRIP, Rows)));
        (Type, Bits) = ReadType(tags);
        Planes = ReadPlanes(tags);
        Compression = ReadCompression(tags);
        Predictor = ReadPredictor(tags);
        IsEncoded = Compression != Compression.NONE || tags.Value(TiffTag.FILLORDER, 1) != 1;
        Offsets = tags.Table(IsTiled ? TiffTag.TILEOFFSETS : TiffTag.STRIPOFFSETS) ?? throw tags.Damaged();
        Lengths = tags.Table(IsTiled ? TiffTag.TILEBYTECOUNTS : TiffTag.STRIPBYTECOUNTS) ?? default;
        JpegTables = tags.Table(TiffTag.JPEGTABLES) ?? default;
        DecoderSettings = [.. TiffDecoder.Settings.Select(tag => (tag, tags.Value(tag, -1))).Where(entry => entry.Item2 >= 0)];
        if (tags.Value(TiffTag.ORIENTATION, 1) > 1)
        {
            throw BadFile.Because(tags.Path, "its orientation tag turns or mirrors it; save it with the top row first");
        }

        CheckTiles(tags, stream);
    }

    public bool BigEndian { get; }

    public int Rows { get; }

    public int Columns { get; }

    public NumberType Type { get; }

    public int Bits { get; }

    /// <summary>How many images share the directory.</summary>
    public int Planes { get; }

    /// <summary>Which of them this is.</summary>
    public int Plane { get; init; }

    public bool IsTiled { get; }

    public int TileRows { get; }

    public int TileColumns { get; }

    /// <summary>Whether a tile must go through a decoder, and so cannot be read in part.</summary>
    public bool IsEncoded { get; }

    public Compression Compression { get; }

    public int Predictor { get; }

    public TiffTable Offsets { get; }

    public TiffTable Lengths { get; }

    public TiffTable JpegTables { get; }

    public (TiffTag Tag, long Value)[] DecoderSettings { get; }

    public long RowBytes => ((long)TileColumns * Bits + 7) / 8;

    private long TilesAcross => (Columns + TileColumns - 1L) / TileColumns;

    private long TilesDown => (Rows + TileRows - 1L) / TileRows;

    public long TileAt(int row, int column) => (Plane * TilesDown + row / TileRows) * TilesAcross + column / TileColumns;

    /// <summary>Tiles are padded to their full size, but the last strip stops with the image.</summary>
    public long BytesOf(long tile) => RowBytes * (IsTiled ? TileRows : Math.Min(TileRows, Rows - tile % TilesDown * TileRows));

    private static (NumberType Type, int Bits) ReadType(TiffDirectory tags)
    {
        long bits = tags.Value(TiffTag.BITSPERSAMPLE, 1);
        char kind = (SampleFormat)tags.Value(TiffTag.SAMPLEFORMAT, 1) switch
        {
            SampleFormat.UINT or SampleFormat.VOID => 'u',
            SampleFormat.INT => 'i',
            SampleFormat.IEEEFP => 'f',
            _ => '?',
        };
        bool isWhole = bits is 8 or 16 or 32 or 64, isPacked = kind == 'u' && bits is > 0 and < 16;
        NumberType type = (isWhole || isPacked ? NumberType.Find(kind, (int)(bits + 7) / 8) : null)
            ?? throw BadFile.Because(tags.Path, $"its {bits}-bit samples are not plain real numbers; save it as float32");
        return (type, (int)bits);
    }

    /// <summary>Unless told otherwise, tifffile saves a stack of three or four frames as the planes of a colour image.</summary>
    private static int ReadPlanes(TiffDirectory tags) => tags.Value(TiffTag.SAMPLESPERPIXEL, 1) switch
    {
        1 => 1,
        (3 or 4) and var planes when tags.Value(TiffTag.PLANARCONFIG, 1) == 2
            && tags.Description().Contains("\"shape\": [", StringComparison.Ordinal) => (int)planes,
        var samples => throw BadFile.Because(tags.Path, $"it is in colour, with {samples} samples in a pixel; save it as grey"),
    };

    private static Compression ReadCompression(TiffDirectory tags)
    {
        var compression = (Compression)tags.Value(TiffTag.COMPRESSION, 1);
        if (compression is Compression.NONE or Compression.LZW or Compression.DEFLATE or Compression.ADOBE_DEFLATE
            or Compression.PACKBITS or Compression.JPEG or Compression.CCITTRLE or Compression.CCITTFAX3 or Compression.CCITTFAX4)
        {
            return compression;
        }

        string name = (int)compression switch
        {
            33003 or 33005 or 34712 => " (JPEG 2000)",
            34925 => " (LZMA)",
            50000 => " (Zstandard)",
            _ => "",
        };
        throw BadFile.Because(
            tags.Path, $"compression {(int)compression}{name} cannot be read; save it uncompressed, or with Deflate or LZW");
    }

    /// <summary>Only LZW and Deflate use a predictor; writers leave the tag in with other compressions.</summary>
    private int ReadPredictor(TiffDirectory tags)
    {
        long predictor = Compression is Compression.LZW or Compression.DEFLATE or Compression.ADOBE_DEFLATE
            ? tags.Value(TiffTag.PREDICTOR, TiffPredictor.None)
            : TiffPredictor.None;
        return predictor == TiffPredictor.None
            || (predictor is TiffPredictor.Horizontal or TiffPredictor.FloatingPoint && Bits % 8 == 0)
            ? (int)predictor
            : throw BadFile.Because(tags.Path, $"predictor {predictor} cannot be read at {Bits} bits; save it without one");
    }

    private void CheckTiles(TiffDirectory tags, FileStream stream)
    {
        long fileLength = stream.Length, tile = 0;
        double claimed = (double)Planes * Rows * TilesAcross * RowBytes;
        if (claimed > (double)fileLength * (IsEncoded ? MaxInflation : 1))
        {
            throw BadFile.Because(
                tags.Path, $"it is cut off or damaged: {fileLength} bytes cannot hold {Rows} × {Columns} pixels");
        }

        if ((IsEncoded ? (double)RowBytes * TileRows : RowBytes) > MaxTileBytes)
        {
            throw BadFile.Because(tags.Path, $"a strip or tile exceeds the limit of {MaxTileBytes} bytes; save smaller ones");
        }

        if (Offsets.Count != Planes * TilesDown * TilesAcross || (IsEncoded && Lengths.Count != Offsets.Count)
            || JpegTables.Count > ushort.MaxValue)
        {
            throw tags.Damaged();
        }

        // Plain tiles are as long as their pixels, whatever the file says: ImageJ's count overflows in large stacks.
        using IEnumerator<long>? stored = IsEncoded ? Lengths.ReadAll(stream).GetEnumerator() : null;
        foreach (long offset in Offsets.ReadAll(stream))
        {
            long decoded = BytesOf(tile++), length = stored?.MoveNext() == true ? stored.Current : decoded;
            if (offset < 8 || length < 1 || length > fileLength - offset || decoded / MaxInflation > length
                || (IsEncoded && length > 1.5 * MaxTileBytes))
            {
                throw tags.Damaged();
            }
        }
    }
}
