using System.Runtime.InteropServices;

namespace Tomolet.IO;

/// <summary>Writes a float32 .npy array.</summary>
internal sealed class NpySink : ISliceSink
{
    private readonly Stream _stream;
    private readonly int _columns;

    public NpySink(Stream stream, VolumeShape shape)
    {
        (_stream, _columns) = (stream, shape.Columns);
        NpyHeader.Write(stream, shape.Slices == 1 ? [shape.Rows, shape.Columns] : [shape.Slices, shape.Rows, shape.Columns]);
    }

    public void Write(ReadOnlySpan<float> slice)
    {
        // Row by row, because the largest slices have more bytes than a span can count.
        for (int start = 0; start < slice.Length; start += _columns)
        {
            _stream.Write(MemoryMarshal.AsBytes(slice.Slice(start, _columns)));
        }
    }

    public void Dispose()
    {
        // The format has no trailer, and the stream is the caller's.
    }
}
