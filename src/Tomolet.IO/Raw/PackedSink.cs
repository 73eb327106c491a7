using System.Runtime.InteropServices;

namespace Tomolet.IO;

/// <summary>Writes a header, and then little-endian float32 slices without gaps.</summary>
internal sealed class PackedSink : ISliceSink
{
    private readonly Stream _stream;

    public PackedSink(Stream stream, ReadOnlySpan<byte> header)
    {
        _stream = stream;
        stream.Write(header);
    }

    public static void Write(Stream stream, ReadOnlySpan<float> values)
    {
        // In pieces, because the largest slices have more bytes than a span can count.
        const int Piece = 1 << 20;
        for (int start = 0; start < values.Length; start += Piece)
        {
            stream.Write(MemoryMarshal.AsBytes(values.Slice(start, Math.Min(Piece, values.Length - start))));
        }
    }

    public void Write(ReadOnlySpan<float> slice) => Write(_stream, slice);

    public void Dispose()
    {
        // There is no trailer, and the stream is the caller's.
    }
}
