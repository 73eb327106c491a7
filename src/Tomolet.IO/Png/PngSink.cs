using System.Numerics.Tensors;

namespace Tomolet.IO;

/// <summary>Writes one slice as a preview: 8-bit grey, from its least value in black to its greatest in white.</summary>
internal sealed class PngSink(Stream stream, VolumeShape shape) : ISliceSink
{
    private readonly GreyPicture _picture = shape.Slices == 1
        ? new GreyPicture(shape.Columns, shape.Rows)
        : throw new ArgumentException($"A PNG holds one slice, but the result is {shape}; write .tif or .npy instead.");

    public void Write(ReadOnlySpan<float> slice)
    {
        _picture.Draw(0, 0, slice, shape.Columns, (TensorPrimitives.Min(slice), TensorPrimitives.Max(slice)));
        PngFile.Write(stream, _picture);
    }

    public void Dispose()
    {
        // Write finishes the picture, and the stream is the caller's.
    }
}
