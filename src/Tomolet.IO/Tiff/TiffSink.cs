using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>Writes uncompressed float32 TIFF, one page for each slice.</summary>
internal sealed class TiffSink : ISliceSink
{
    private readonly Tiff _tiff;
    private readonly VolumeShape _shape;
    private readonly byte[] _row;

    public TiffSink(Stream stream, VolumeShape shape)
    {
        _shape = shape;
        _row = new byte[shape.Columns * sizeof(float)];

        // Classic TIFF has 32-bit offsets. The allowances cover each strip's entry and each page's directory.
        bool big = shape.Slices * ((_row.Length + 8L) * shape.Rows + 1024) > uint.MaxValue;
        _tiff = TiffLibrary.Open(stream, big ? "w8" : "w") ?? throw WriteFailed();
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
}
