using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>Writes uncompressed float32 TIFF, one page for each slice.</summary>
internal sealed class TiffSink : ISliceSink
{
    private readonly Tiff _tiff;
    private readonly VolumeShape _shape;
    private readonly byte[] _row;

    static TiffSink() => Tiff.SetErrorHandler(new SilentHandler());

    public TiffSink(Stream stream, VolumeShape shape)
    {
        _shape = shape;
        _row = new byte[shape.Columns * sizeof(float)];

        // Classic TIFF has 32-bit offsets. The allowances cover each strip's entry and each page's directory.
        bool big = shape.Slices * ((_row.Length + 8L) * shape.Rows + 1024) > uint.MaxValue;
        _tiff = Tiff.ClientOpen("output", big ? "w8" : "w", stream, new BorrowedStream()) ?? throw WriteFailed();
    }

    public void Write(ReadOnlySpan<float> slice)
    {
        _tiff.SetField(TiffTag.IMAGEWIDTH, _shape.Columns);
        _tiff.SetField(TiffTag.IMAGELENGTH, _shape.Rows);
        _tiff.SetField(TiffTag.SAMPLESPERPIXEL, 1);
        _tiff.SetField(TiffTag.BITSPERSAMPLE, 32);
        _tiff.SetField(TiffTag.SAMPLEFORMAT, SampleFormat.IEEEFP);
        _tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
        _tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
        _tiff.SetField(TiffTag.ROWSPERSTRIP, _tiff.DefaultStripSize(0));
        for (int row = 0; row < _shape.Rows; row++)
        {
            MemoryMarshal.AsBytes(slice.Slice(row * _shape.Columns, _shape.Columns)).CopyTo(_row);
            if (!_tiff.WriteScanline(_row, row))
            {
                throw WriteFailed();
            }
        }

        if (!_tiff.WriteDirectory())
        {
            throw WriteFailed();
        }
    }

    public void Dispose() => _tiff.Dispose();

    private static IOException WriteFailed() => new("The TIFF file could not be written; check that the disk has room.");

    /// <summary>LibTiff would close the stream, which its owner has yet to commit.</summary>
    private sealed class BorrowedStream : TiffStream
    {
        public override void Close(object clientData)
        {
        }
    }

    /// <summary>LibTiff would print to the console. Its return values say enough.</summary>
    private sealed class SilentHandler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
