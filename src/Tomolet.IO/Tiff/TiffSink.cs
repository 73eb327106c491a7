using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>
/// Writes uncompressed float32 TIFF, a page for each slice. Pages are of one length, so each can point to the next without
/// going back, and the thousandth costs no more than the first.
/// </summary>
internal sealed class TiffSink : ISliceSink
{
    /// <summary>The room for the file's header, and for each page's tags.</summary>
    private const int HeaderLength = 16, DirectoryLength = 320;

    private const ushort Short = 3, Long = 4, Rational = 5, Long8 = 16;

    private readonly Stream _stream;
    private readonly VolumeShape _shape;
    private readonly long _sliceBytes;
    private readonly bool _isBig;
    private int _written;

    public TiffSink(Stream stream, VolumeShape shape)
    {
        (_stream, _shape, _sliceBytes) = (stream, shape, (long)shape.Rows * shape.Columns * sizeof(float));
        _isBig = PageStart(shape.Slices) > uint.MaxValue;
        var header = new byte[HeaderLength];
        byte[] start = _isBig ? [.. "II"u8, 43, 0, 8, 0, 0, 0, HeaderLength] : [.. "II"u8, 42, 0, HeaderLength];
        start.CopyTo(header, 0);
        stream.Write(header);
    }

    public void Write(ReadOnlySpan<float> slice)
    {
        _stream.Write(Directory(_written++));
        PackedSink.Write(_stream, slice);
    }

    public void Dispose()
    {
        // The format has no trailer, and the stream is the caller's.
    }

    private long PageStart(int page) => HeaderLength + page * (DirectoryLength + _sliceBytes);

    /// <summary>Pixels in a unit of length: a numerator in the low half, and a denominator in the high half.</summary>
    private long Resolution()
    {
        double scale = 4e9 / Math.Max(1, _shape.PixelSize);
        scale = scale >= 1 ? Math.Pow(10, Math.Floor(Math.Log10(scale))) : 1;
        return (uint)scale | ((long)Math.Max(1, uint.CreateSaturating(Math.Round(scale * _shape.PixelSize))) << 32);
    }

    private byte[] Directory(int page)
    {
        // A fraction fits in its entry only in BigTIFF. Otherwise it goes at the end of the room.
        long pixels = PageStart(page) + DirectoryLength, resolution = _isBig ? Resolution() : pixels - sizeof(long);
        ushort wide = _isBig ? Long8 : Long;
        (TiffTag Tag, ushort Type, long Value)[] entries =
        [
            (TiffTag.IMAGEWIDTH, Long, _shape.Columns),
            (TiffTag.IMAGELENGTH, Long, _shape.Rows),
            (TiffTag.BITSPERSAMPLE, Short, 32),
            (TiffTag.COMPRESSION, Short, (long)Compression.NONE),
            (TiffTag.PHOTOMETRIC, Short, (long)Photometric.MINISBLACK),
            (TiffTag.STRIPOFFSETS, wide, pixels),
            (TiffTag.SAMPLESPERPIXEL, Short, 1),
            (TiffTag.ROWSPERSTRIP, Long, _shape.Rows),
            (TiffTag.STRIPBYTECOUNTS, wide, _sliceBytes),
            (TiffTag.XRESOLUTION, Rational, resolution),
            (TiffTag.YRESOLUTION, Rational, resolution),
            (TiffTag.RESOLUTIONUNIT, Short, (long)ResUnit.NONE),
            (TiffTag.SAMPLEFORMAT, Short, (long)SampleFormat.IEEEFP),
        ];

        var directory = new byte[DirectoryLength];
        using var writer = new BinaryWriter(new MemoryStream(directory));
        void Put(long value, int size) => writer.Write(BitConverter.GetBytes(value), 0, size);

        int pointer = _isBig ? 8 : 4;
        Put(entries.Length, _isBig ? 8 : 2);
        foreach (var (tag, type, value) in entries)
        {
            Put((long)tag, 2);
            Put(type, 2);
            Put(1, pointer);
            Put(value, pointer);
        }

        Put(page + 1 < _shape.Slices ? PageStart(page + 1) : 0, pointer);
        writer.Seek(-sizeof(long), SeekOrigin.End);
        writer.Write(Resolution());
        return directory;
    }
}
