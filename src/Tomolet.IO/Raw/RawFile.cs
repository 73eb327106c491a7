namespace Tomolet.IO;

/// <summary>Files of bare numbers, whose layout only the user knows.</summary>
internal static class RawFile
{
    /// <summary>The size must fit exactly, since that is the only check on a mistyped shape or type.</summary>
    public static InputFile Open(string path, PackedLayout? layout)
    {
        if (layout is null)
        {
            throw BadFile.Because(path, "raw binary does not say what it holds; give --shape and --dtype, "
                + "or save it as .npy if it is a mask, a support or a list of angles");
        }

        double needed = layout.Shape.Aggregate((double)layout.Type.Size, (product, length) => product * length);
        long present = BytesAfter(path, layout.Offset);
        if (present != needed)
        {
            throw BadFile.Because(path, $"{string.Join(" × ", layout.Shape)} values of {layout.Type.Name} take {needed:F0} "
                + $"bytes, but it holds {present} after offset {layout.Offset}; "
                + $"{(present < needed ? "unless it is cut off, " : "")}correct --shape, --dtype or --offset");
        }

        return new InputFile(new PackedSource(path, layout)) { Layout = layout };
    }

    /// <summary>The layout of flats or darks saved like the projections, as many as the file has room for.</summary>
    public static PackedLayout FramesLike(PackedLayout projections, string path)
    {
        BadFile.ThrowIfMissingOrEmpty(path);
        ulong[] frame = projections.Shape[1..];
        ulong frameBytes = frame.Aggregate((ulong)projections.Type.Size, (product, length) => product * length);
        return projections with { Shape = [Math.Max(1, (ulong)BytesAfter(path, projections.Offset) / frameBytes), .. frame] };
    }

    private static long BytesAfter(string path, long offset)
    {
        using FileStream stream = File.OpenRead(path);
        return Math.Max(0, stream.Length - offset);
    }
}
