using System.Numerics;
using System.Numerics.Tensors;
using PureHDF;
using PureHDF.Selections;

namespace Tomolet.IO;

/// <summary>Reads a numeric HDF5 dataset. With <c>reversed</c> its axes are turned round, as MATLAB stores them.</summary>
internal sealed class Hdf5Source(string name, IH5Dataset dataset, bool reversed = false)
    : ArraySource(
        name, reversed ? [.. dataset.Space.Dimensions.Reverse()] : dataset.Space.Dimensions, TypeName(name, dataset.Type))
{
    /// <summary>Runs a call into PureHDF, which answers a damaged file with exceptions of every type.</summary>
    public static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (!error.Message.StartsWith(name, StringComparison.Ordinal))
        {
            string reason = error.GetBaseException().Message.TrimEnd('.');
            throw BadFile.Because(
                name, $"it is cut off, damaged, not HDF5, or uses a feature that cannot be read ({reason})", error);
        }
    }

    /// <summary>Reads the first page without rounding it to single precision.</summary>
    public double[] ReadDoubles()
    {
        var values = new double[Rows * Columns];
        ReadAs<double>(new Block(0, 1, 0, Rows), values);
        return values;
    }

    protected override void Read(Block block, Span<float> destination) => ReadAs(block, destination);

    private static string TypeName(string name, IH5DataType type)
    {
        char kind = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => 'f',
            H5DataTypeClass.FixedPoint => type.FixedPoint.IsSigned ? 'i' : 'u',
            _ => '?',
        };
        return NumberType.Find(kind, type.Size)?.Name
            ?? throw BadFile.Because(name, $"it holds {type.Class} values, not plain numbers");
    }

    private void ReadAs<TResult>(Block block, Span<TResult> destination)
        where TResult : INumberBase<TResult>
    {
        Action<Block, Span<TResult>> read = ElementType switch
        {
            "uint8" => Convert<byte, TResult>,
            "uint16" => Convert<ushort, TResult>,
            "uint32" => Convert<uint, TResult>,
            "uint64" => Convert<ulong, TResult>,
            "int8" => Convert<sbyte, TResult>,
            "int16" => Convert<short, TResult>,
            "int32" => Convert<int, TResult>,
            "int64" => Convert<long, TResult>,
            "float16" => Convert<Half, TResult>,
            "float32" => Convert<float, TResult>,
            _ => Convert<double, TResult>,
        };
        read(block, destination);
    }

    private void Convert<TStored, TResult>(Block block, Span<TResult> destination)
        where TStored : INumberBase<TStored>
        where TResult : INumberBase<TResult>
    {
        ulong[] starts = [(ulong)block.FirstPage, (ulong)block.FirstRow, 0];
        ulong[] lengths = [(ulong)block.Pages, (ulong)block.Rows, (ulong)Columns];
        (starts, lengths) = (starts[^Shape.Count..], lengths[^Shape.Count..]);
        if (reversed)
        {
            Array.Reverse(starts);
            Array.Reverse(lengths);
        }

        TStored[] stored = Guard(Name, () => dataset.Read<TStored[]>(new HyperslabSelection(Shape.Count, starts, lengths)));
        if (!reversed)
        {
            TensorPrimitives.ConvertTruncating<TStored, TResult>(stored, destination);
            return;
        }

        for (int i = 0; i < stored.Length; i++)
        {
            int page = i % block.Pages, row = i / block.Pages % block.Rows, column = i / block.Pages / block.Rows;
            destination[(page * block.Rows + row) * Columns + column] = TResult.CreateTruncating(stored[i]);
        }
    }
}
