using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Tomolet.IO;

/// <summary>How a file stores one number: NumPy's letter for its kind, and its size in bytes.</summary>
internal sealed class NumberType
{
    private static readonly NumberType[] All =
    [
        Of<byte>('b', "bool"),
        Of<byte>('u', "uint8"), Of<ushort>('u', "uint16"), Of<uint>('u', "uint32"), Of<ulong>('u', "uint64"),
        Of<sbyte>('i', "int8"), Of<short>('i', "int16"), Of<int>('i', "int32"), Of<long>('i', "int64"),
        Of<Half>('f', "float16"), Of<float>('f', "float32"), Of<double>('f', "float64"),
    ];

    private readonly char _kind;
    private readonly Action<ReadOnlySpan<byte>, Span<float>> _toFloats;
    private readonly Action<ReadOnlySpan<byte>, Span<double>> _toDoubles;

    private NumberType(
        char kind, int size, string name,
        Action<ReadOnlySpan<byte>, Span<float>> toFloats, Action<ReadOnlySpan<byte>, Span<double>> toDoubles) =>
        (_kind, Size, Name, _toFloats, _toDoubles) = (kind, size, name, toFloats, toDoubles);

    public int Size { get; }

    public string Name { get; }

    public static NumberType? Find(char kind, int size) => Array.Find(All, type => type._kind == kind && type.Size == size);

    /// <summary>Reads a name such as <c>uint16</c> or <c>uint16be</c>, or a code of NumPy's such as <c>&gt;u2</c>.</summary>
    public static (NumberType Type, bool BigEndian)? Parse(string text)
    {
        var (name, bigEndian) = text.ToLowerInvariant() switch
        {
            [('<' or '>') and var order, .. var rest] => (rest, order == '>'),
            [.. var rest, ('l' or 'b') and var order, 'e'] => (rest, order == 'b'),
            var plain => (plain, false),
        };
        return Array.Find(All, type => name == type.Name || name == $"{type._kind}{type.Size}") is { } found
            ? (found, bigEndian)
            : null;
    }

    /// <summary>Converts stored numbers to floats. It may reorder <paramref name="bytes"/>.</summary>
    public void Convert(Span<byte> bytes, bool bigEndian, Span<float> destination)
    {
        ToNativeOrder(bytes, bigEndian);
        _toFloats(bytes, destination);
    }

    /// <summary>Converts stored numbers to doubles. It may reorder <paramref name="bytes"/>.</summary>
    public void Convert(Span<byte> bytes, bool bigEndian, Span<double> destination)
    {
        ToNativeOrder(bytes, bigEndian);
        _toDoubles(bytes, destination);
    }

    private static NumberType Of<T>(char kind, string name)
        where T : unmanaged, INumberBase<T> =>
        new(kind, Unsafe.SizeOf<T>(), name,
            (bytes, destination) => TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes), destination),
            (bytes, destination) => TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, T>(bytes), destination));

    private void ToNativeOrder(Span<byte> bytes, bool bigEndian)
    {
        if (bigEndian == BitConverter.IsLittleEndian)
        {
            for (int start = 0; start < bytes.Length; start += Size)
            {
                bytes.Slice(start, Size).Reverse();
            }
        }
    }
}
