using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Tomolet.IO;

/// <summary>Reads a numeric HDF5 dataset as bare words, which <see cref="NumberType"/> then gives their meaning.</summary>
internal sealed class Hdf5Source : ArraySource
{
    /// <summary>The most that is read in one call, and the largest chunk, in bytes.</summary>
    private const int MaxBytes = 1 << 30;

    private readonly NativeDataset _dataset;
    private readonly NumberType _type;
    private readonly bool _reversed;

    /// <summary>A chunk's pages, rows and columns.</summary>
    private readonly long[] _chunk = [1, 1, 1];
    private bool _bigEndian;

    /// <summary>With <paramref name="reversed"/> the axes are turned round, as MATLAB stores them.</summary>
    public Hdf5Source(string name, IH5Dataset dataset, bool reversed = false)
        : base(name, InOrder(dataset.Space.Dimensions, reversed), TypeOf(name, dataset).Name)
    {
        (_dataset, _type, _reversed) = ((NativeDataset)dataset, TypeOf(name, dataset), reversed);
        Path = Hdf5Library.PathOf(_dataset);
        bool isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        if (isChunked)
        {
            Array.ConvertAll(InOrder(dataset.Layout.Chunks, reversed), long.CreateSaturating).CopyTo(_chunk, 3 - Shape.Count);
        }

        double room = (double)Hdf5Library.CheckLength(Path) * (isChunked ? Hdf5Library.MaxInflation : 1);
        if (!IsVirtual && (double)Pages * Rows * Columns * _type.Size > room)
        {
            throw Refuse($"it claims {ShapeText} values, more than the file can hold; it is damaged, or was never filled");
        }

        if (ChunkBytes < 1 || ChunkBytes > Math.Min(MaxBytes, room))
        {
            throw Refuse($"it claims chunks of {ChunkBytes:F0} bytes, more than the file can hold or the limit of {MaxBytes}");
        }
    }

    /// <summary>The file that holds the dataset.</summary>
    public string Path { get; }

    public override int RowsDecodedTogether => (int)Math.Min(_chunk[1], Rows);

    private bool IsVirtual => _dataset.Layout.Class == H5DataLayoutClass.VirtualStorage;

    private double ChunkBytes => (double)_chunk[0] * _chunk[1] * _chunk[2] * _type.Size;

    public static bool IsNumeric(IH5Dataset dataset) =>
        dataset.Type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint;

    public override double[] ReadList()
    {
        var values = new double[ListLength];
        _type.Convert(ReadBytes(new Block(0, 1, 0, Rows)), _bigEndian, values);
        return values;
    }

    protected override void Read(Block block, Span<float> destination)
    {
        if ((long)block.Pages * block.Rows * Columns * _type.Size > MaxBytes && (block.Pages > 1 || block.Rows > 1))
        {
            ReadInHalves(block, destination);
            return;
        }

        byte[] bytes = ReadBytes(block);
        if (IsVirtual)
        {
            CheckSources(block, bytes);
        }

        Span<float> stored = _reversed ? new float[bytes.Length / _type.Size] : destination;
        _type.Convert(bytes, _bigEndian, stored);
        for (int i = 0; _reversed && i < stored.Length; i++)
        {
            int page = i % block.Pages, row = i / block.Pages % block.Rows, column = i / block.Pages / block.Rows;
            destination[(page * block.Rows + row) * Columns + column] = stored[i];
        }
    }

    private static ulong[] InOrder(ulong[] lengths, bool reversed) => reversed ? [.. lengths.Reverse()] : lengths;

    private static NumberType TypeOf(string name, IH5Dataset dataset)
    {
        IH5DataType type = dataset.Type;
        char kind = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => 'f',
            H5DataTypeClass.FixedPoint => type.FixedPoint.IsSigned ? 'i' : 'u',

            // This is how h5py stores a mask.
            H5DataTypeClass.Enumerated => 'b',
            _ => '?',
        };
        return NumberType.Find(kind, type.Size)
            ?? throw BadFile.Because(name, $"it holds {type.Class} values, not plain numbers");
    }

    private void ReadInHalves(Block block, Span<float> destination)
    {
        Block head = block.Pages > 1 ? block with { Pages = block.Pages / 2 } : block with { Rows = block.Rows / 2 };
        Block tail = block.Pages > 1
            ? block with { FirstPage = block.FirstPage + head.Pages, Pages = block.Pages - head.Pages }
            : block with { FirstRow = block.FirstRow + head.Rows, Rows = block.Rows - head.Rows };
        Read(head, destination);
        Read(tail, destination[(head.Pages * head.Rows * Columns)..]);
    }

    /// <summary>Where a virtual dataset's source file is missing, HDF5 gives one value throughout, and no error.</summary>
    private void CheckSources(Block block, byte[] bytes)
    {
        bool IsBlank(ReadOnlySpan<byte> values) => values[_type.Size..].SequenceEqual(values[..^_type.Size]);

        int length = bytes.Length / block.Pages;
        for (int page = block.FirstPage; page < block.FirstPage + block.Pages; page++)
        {
            if (IsBlank(bytes.AsSpan((page - block.FirstPage) * length, length)) && IsBlank(ReadBytes(new(page, 1, 0, Rows))))
            {
                throw Refuse($"frame {page} of this virtual dataset is blank; put its source files where it expects them");
            }
        }
    }

    private byte[] ReadBytes(Block block) => Hdf5Library.Guard(Name, () =>
    {
        ulong[] starts = [(ulong)block.FirstPage, (ulong)block.FirstRow, 0];
        ulong[] lengths = [(ulong)block.Pages, (ulong)block.Rows, (ulong)Columns];
        var selection = new HyperslabSelection(
            Shape.Count, InOrder(starts[^Shape.Count..], _reversed), InOrder(lengths[^Shape.Count..], _reversed));

        // With room for every chunk that one page's rows cross, none is inflated twice.
        long chunks = (block.Rows / _chunk[1] + 2) * (Columns / _chunk[2] + 1);
        var access = new H5DatasetAccess(ChunkCache: IsVirtual ? null : new SimpleReadingChunkCache(
            int.CreateSaturating(chunks), (ulong)Math.Clamp(2 * chunks * ChunkBytes, 1 << 20, 2.0 * MaxBytes)));
        var bytes = new byte[checked(block.Pages * block.Rows * Columns * _type.Size)];
        try
        {
            ReadWords(access, selection, bytes);
        }
        catch (Exception error) when (!_bigEndian && error.Message.StartsWith("Byte order", StringComparison.Ordinal))
        {
            // This refusal is all that PureHDF tells of the byte order. It does hand such data over as bytes.
            _bigEndian = true;
            ReadWords(access, selection, bytes);
        }

        return bytes;
    });

    /// <summary>Each type of word here needs its lines in rd.xml.</summary>
    private void ReadWords(H5DatasetAccess access, Selection selection, Span<byte> bytes)
    {
        switch (_bigEndian ? 1 : _type.Size)
        {
            case 1:
                _dataset.Read(access, bytes, selection);
                break;
            case 2:
                _dataset.Read(access, MemoryMarshal.Cast<byte, ushort>(bytes), selection);
                break;
            case 4:
                _dataset.Read(access, MemoryMarshal.Cast<byte, uint>(bytes), selection);
                break;
            default:
                _dataset.Read(access, MemoryMarshal.Cast<byte, ulong>(bytes), selection);
                break;
        }
    }
}
