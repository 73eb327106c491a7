namespace Tomolet.IO;

/// <summary>Reads a .npy array of any real type, byte order and memory order.</summary>
internal sealed class NpySource : ArraySource
{
    private readonly FileStream _stream;
    private readonly NpyHeader _header;
    private readonly byte[] _buffer = new byte[1 << 16];

    private NpySource(string path, FileStream stream, NpyHeader header)
        : base(path, header.Shape, header.Type.Name)
    {
        (_stream, _header) = (stream, header);
        Int128 needed = (Int128)Pages * Rows * Columns * header.Type.Size;
        long present = stream.Length - header.DataOffset;
        if (present < needed)
        {
            throw Refuse($"the file is cut off: {ShapeText} values of {ElementType} take {needed} bytes, but it holds {present}");
        }
    }

    public static InputFile Open(string path)
    {
        FileStream stream = File.OpenRead(path);
        try
        {
            return new InputFile(new NpySource(path, stream, NpyHeader.Read(stream, path)), stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    protected override void Read(Block block, Span<float> destination)
    {
        if (_header.FortranOrder)
        {
            ReadColumnMajor(block, destination);
            return;
        }

        int run = block.Rows * Columns;
        for (int page = 0; page < block.Pages; page++)
        {
            ReadRun(((long)(block.FirstPage + page) * Rows + block.FirstRow) * Columns, destination.Slice(page * run, run));
        }
    }

    /// <summary>In Fortran order, pages vary fastest. Rows follow on from each other only when every page is wanted.</summary>
    private void ReadColumnMajor(Block block, Span<float> destination)
    {
        int rowsPerRun = block.Pages == Pages ? block.Rows : 1;
        var run = new float[rowsPerRun * block.Pages];
        for (int column = 0; column < Columns; column++)
        {
            for (int row = 0; row < block.Rows; row += rowsPerRun)
            {
                ReadRun(((long)column * Rows + block.FirstRow + row) * Pages + block.FirstPage, run);
                for (int i = 0; i < run.Length; i++)
                {
                    destination[(i % block.Pages * block.Rows + row + i / block.Pages) * Columns + column] = run[i];
                }
            }
        }
    }

    private void ReadRun(long first, Span<float> destination)
    {
        int size = _header.Type.Size;
        _stream.Position = _header.DataOffset + first * size;
        while (!destination.IsEmpty)
        {
            int count = Math.Min(destination.Length, _buffer.Length / size);
            Span<byte> bytes = _buffer.AsSpan(0, count * size);
            _stream.ReadExactly(bytes);
            _header.Type.Convert(bytes, _header.BigEndian, destination[..count]);
            destination = destination[count..];
        }
    }
}
