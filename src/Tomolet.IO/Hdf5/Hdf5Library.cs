using System.Buffers.Binary;
using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace Tomolet.IO;

/// <summary>
/// What PureHDF leaves to its caller. Only its overloads for spans are used: the others need code made at run time.
/// </summary>
internal static class Hdf5Library
{
    /// <summary>Deflate cannot pack tighter than this.</summary>
    public const int MaxInflation = 1032;

    private const string Context = "PureHDF.VOL.Native.NativeReadContext, PureHDF";

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    public static NativeFile Open(string path)
    {
        CheckLength(path);
        return Guard(path, () => H5File.OpenRead(path));
    }

    /// <summary>Runs a call into PureHDF, which answers a damaged file with exceptions of every type.</summary>
    public static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InvalidDataException || !error.Data.Contains(BadFile.Mark))
        {
            string reason = error.GetBaseException().Message.Split(". ")[0].TrimEnd('.').ReplaceLineEndings(" ");
            string cause = reason.StartsWith("Could not find filter", StringComparison.Ordinal)
                ? $"its compression cannot be read ({reason}); convert it with h5repack -f GZIP=1"
                : $"it is cut off, damaged, or uses a feature of HDF5 that cannot be read ({reason})";
            throw BadFile.Because(name, cause, error);
        }
    }

    /// <summary>What a path from the root leads to, or null.</summary>
    public static IH5Object? Find(NativeFile file, string path) =>
        path.Split('/', StringSplitOptions.RemoveEmptyEntries).Aggregate<string, IH5Object?>(file, (parent, name) =>
            parent is IH5Group group && Refreshed(group).LinkExists(name) ? group.Get(name)
            : parent is IH5UnresolvedLink ? parent : null);

    /// <summary>
    /// A parent caches where a group's members are listed, and HDF5 leaves that note stale when the group gains an external
    /// link. PureHDF trusts it and finds the group empty; without the note, it reads the group's own header.
    /// </summary>
    public static IH5Group Refreshed(IH5Group group)
    {
        typeof(NativeGroup).GetField("_scratchPad", BindingFlags.Instance | BindingFlags.NonPublic)?.SetValue(group, null);
        return group;
    }

    /// <summary>The attribute's text, or null if there is none.</summary>
    public static string? Text(IH5Object owner, string name)
    {
        if (!owner.AttributeExists(name))
        {
            return null;
        }

        string[] text = [""];
        ((NativeAttribute)owner.Attribute(name)).Read(text.AsSpan());
        return text[0]?.Trim('\0', ' ');
    }

    /// <summary>The file that holds a dataset, which is another than the opened one behind an external link.</summary>
    public static string PathOf(NativeDataset dataset) => FileOf(ContextOf(dataset)).Path!;

    /// <summary>The superblock says where the file ends. PureHDF ignores that, and may read past the end as zeros.</summary>
    public static long CheckLength(string path)
    {
        using FileStream stream = File.OpenRead(path);
        Span<byte> block = stackalloc byte[64], end = stackalloc byte[8];
        for (long start = 0; start + block.Length <= stream.Length; start = Math.Max(512, 2 * start))
        {
            stream.ReadAt(start, block);
            if (block.StartsWith(Signature))
            {
                var (size, addresses) = block[8] < 2 ? (block[13], 24 + 4 * block[8]) : (block[9], 12);
                size = Math.Min(size, (byte)8);
                block.Slice(addresses + 2 * size, size).CopyTo(end);
                ulong claimed = BinaryPrimitives.ReadUInt64LittleEndian(end);
                return claimed <= (ulong)stream.Length ? stream.Length : throw BadFile.Because(
                    path, $"the file is cut off: it should have {claimed} bytes, but has {stream.Length}; copy it again");
            }
        }

        throw BadFile.Because(path, "the file is not HDF5, or is cut off at its start");
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Context")]
    [return: UnsafeAccessorType(Context)]
    private static extern object ContextOf(NativeObject item);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_File")]
    private static extern NativeFile FileOf([UnsafeAccessorType(Context)] object context);
}
