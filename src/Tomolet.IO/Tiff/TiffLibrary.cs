using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>Opens LibTiff on a stream that stays the caller's, and keeps it off the console.</summary>
internal static class TiffLibrary
{
    static TiffLibrary() => Tiff.SetErrorHandler(new SilentHandler());

    public static Tiff? Open(Stream stream, string mode) => Tiff.ClientOpen("stream", mode, stream, new BorrowedStream());

    /// <summary>LibTiff would close the stream, which its owner may have yet to commit.</summary>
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
