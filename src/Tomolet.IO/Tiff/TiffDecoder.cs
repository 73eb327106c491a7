using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>Has LibTiff decompress strips and tiles, from a stream that stays the caller's.</summary>
internal sealed class TiffDecoder(string path, FileStream stream) : IDisposable
{
    private Tiff? _tiff;
    private long _directory;
    private byte[] _buffer = [];

    static TiffDecoder() => Tiff.SetErrorHandler(new SilentHandler());

    /// <summary>The tile's bytes, which last until the next call.</summary>
    public Span<byte> Decode(TiffPage page, long tile)
    {
        int length = (int)page.BytesOf(tile);
        _buffer = _buffer.Length < length ? new byte[length] : _buffer;
        try
        {
            return TryDecode(page, (int)tile, length) ? _buffer.AsSpan(0, length) : throw Failed(null);
        }
        catch (Exception error) when (error is not (InvalidDataException or OutOfMemoryException))
        {
            // Damage surfaces in LibTiff as almost any exception.
            throw Failed(error);
        }
    }

    public void Dispose() => _tiff?.Dispose();

    private bool TryDecode(TiffPage page, int tile, int length)
    {
        if (_tiff is null)
        {
            // "h" reads the header alone, and "c" keeps the strips as the file has them.
            stream.Position = 0;
            _tiff = Tiff.ClientOpen(path, "rhc", stream, new BorrowedStream());
        }

        if (_tiff is null || (_directory != page.Directory && !_tiff.SetSubDirectory(page.Directory)))
        {
            return false;
        }

        _directory = page.Directory;
        return length == (page.IsTiled
            ? _tiff.ReadEncodedTile(tile, _buffer, 0, length)
            : _tiff.ReadEncodedStrip(tile, _buffer, 0, length));
    }

    private InvalidDataException Failed(Exception? error) => BadFile.Because(
        path, "its compressed data are damaged, or use a variant that cannot be read; save it again uncompressed", error);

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
