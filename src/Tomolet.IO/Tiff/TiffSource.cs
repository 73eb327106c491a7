namespace Tomolet.IO;

/// <summary>Reads TIFF pages that are alike. The file is open only meanwhile, since a scan may have thousands.</summary>
internal sealed class TiffSource(string path, TiffPage[] pages) : ArraySource(path, ShapeOf(pages), pages[0].Type.Name)
{
    public override int RowsDecodedTogether { get; } = pages.Max(page => page.IsEncoded ? Math.Min(page.TileRows, page.Rows) : 1);

    protected override void Read(Block block, Span<float> destination)
    {
        using FileStream stream = File.OpenRead(Name);
        var decoder = new TiffDecoder(Name, stream);
        int area = block.Rows * Columns, end = block.FirstRow + block.Rows;
        for (int index = 0; index < block.Pages; index++)
        {
            TiffPage page = pages[block.FirstPage + index];
            for (int row = block.FirstRow, rows; row < end; row += rows)
            {
                rows = Math.Min(end - row, page.TileRows - row % page.TileRows);
                for (int column = 0; column < Columns; column += page.TileColumns)
                {
                    Span<float> corner = destination[(index * area + (row - block.FirstRow) * Columns + column)..];
                    ReadFromTile(stream, decoder, page, row, rows, column, corner);
                }
            }
        }
    }

    private static ulong[] ShapeOf(TiffPage[] pages) =>
        new VolumeShape(pages.Length, pages[0].Rows, pages[0].Columns).Lengths;

    private static void Convert(TiffPage page, Span<byte> line, Span<float> values)
    {
        if (page.Bits % 8 == 0)
        {
            page.Type.Convert(line[..(values.Length * page.Type.Size)], page.BigEndian, values);
            return;
        }

        // Other depths are packed from the highest bit down, in either byte order.
        for (int i = 0, next = 0, held = 0, bits = 0; i < values.Length; i++)
        {
            for (; held < page.Bits; held += 8)
            {
                bits = (bits << 8) | line[next++];
            }

            held -= page.Bits;
            values[i] = (bits >> held) & ((1 << page.Bits) - 1);
        }
    }

    private void ReadFromTile(
        FileStream stream, TiffDecoder decoder, TiffPage page, int firstRow, int rows, int column, Span<float> corner)
    {
        long tile = page.TileAt(firstRow, column), offset = page.IsEncoded ? 0 : page.Offsets.Read(stream, tile);
        int length = (int)page.RowBytes, width = Math.Min(page.TileColumns, Columns - column);
        Span<byte> bytes = page.IsEncoded ? decoder.Decode(page, tile) : new byte[length];
        for (int row = 0; row < rows; row++)
        {
            long start = (firstRow % page.TileRows + row) * page.RowBytes;
            Span<byte> line = page.IsEncoded ? bytes.Slice((int)start, length) : bytes;
            if (!page.IsEncoded)
            {
                stream.ReadAt(offset + start, line);
            }

            TiffPredictor.Undo(page.Predictor, line, page.Type.Size, page.BigEndian);
            Convert(page, line, corner.Slice(row * Columns, width));
        }
    }
}
