using BitMiracle.LibTiff.Classic;

namespace Tomolet.IO;

/// <summary>Reads a TIFF whose pages are alike: grey, stored in strips, top row first.</summary>
internal sealed class TiffSource : ArraySource
{
    private const string Damaged = "this is not a TIFF file, or it is damaged or cut off";

    private readonly Tiff _tiff;
    private readonly NumberType _type;

    /// <summary>Where each page's directory is, since going by its number would walk the file from the start.</summary>
    private readonly List<long> _directories;

    private TiffSource(string path, Tiff tiff, Page page, List<long> directories)
        : base(path, directories.Count == 1 ? [page.Rows, page.Columns] : [(ulong)directories.Count, page.Rows, page.Columns],
            page.Type.Name) => (_tiff, _type, _directories) = (tiff, page.Type, directories);

    public static InputFile Open(string path)
    {
        FileStream stream = File.OpenRead(path);
        try
        {
            Tiff tiff = TiffLibrary.Open(stream, "r") ?? throw BadFile.Because(path, Damaged);
            Page first = Describe(path, tiff);
            List<long> directories = [tiff.CurrentDirOffset()];
            while (!tiff.LastDirectory())
            {
                if (!tiff.ReadDirectory())
                {
                    throw BadFile.Because(path, Damaged);
                }

                if (Describe(path, tiff) != first)
                {
                    throw BadFile.Because(path, $"page {directories.Count} differs from page 0 in size or type; save it apart");
                }

                directories.Add(tiff.CurrentDirOffset());
            }

            return new InputFile(new TiffSource(path, tiff, first, directories), stream);
        }
        catch (Exception error)
        {
            stream.Dispose();
            if (IsDamage(error))
            {
                throw BadFile.Because(path, Damaged, error);
            }

            throw;
        }
    }

    protected override void Read(Block block, Span<float> destination)
    {
        try
        {
            var line = new byte[checked(Columns * _type.Size)];
            for (int page = 0; page < block.Pages; page++)
            {
                ReadRows(block.FirstPage + page, block.FirstRow, block.Rows, line, destination[(page * block.Rows * Columns)..]);
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw BadFile.Because(Name, Damaged, error);
        }
    }

    /// <summary>LibTiff trusts the counts and offsets in a file, so damage can surface as almost any exception.</summary>
    private static bool IsDamage(Exception error) => error is not (InvalidDataException or IOException or OutOfMemoryException);

    private static int Field(Tiff tiff, TiffTag tag, int otherwise) => tiff.GetField(tag)?[0].ToInt() ?? otherwise;

    private static Page Describe(string path, Tiff tiff)
    {
        char kind = (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT, (int)SampleFormat.UINT) switch
        {
            SampleFormat.UINT => 'u',
            SampleFormat.INT => 'i',
            SampleFormat.IEEEFP => 'f',
            _ => '?',
        };
        int bits = Field(tiff, TiffTag.BITSPERSAMPLE, 1);
        NumberType? type = bits % 8 == 0 ? NumberType.Find(kind, bits / 8) : null;
        bool isPlain = !tiff.IsTiled()
            && Field(tiff, TiffTag.SAMPLESPERPIXEL, 1) == 1
            && (Photometric)Field(tiff, TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK) == Photometric.MINISBLACK
            && (Orientation)Field(tiff, TiffTag.ORIENTATION, (int)Orientation.TOPLEFT) == Orientation.TOPLEFT;
        return isPlain && type is not null
            ? new Page((uint)Field(tiff, TiffTag.IMAGELENGTH, 0), (uint)Field(tiff, TiffTag.IMAGEWIDTH, 0), type)
            : throw BadFile.Because(path, "only grey TIFF of 8 to 64 bits, in strips and top row first, is read; convert it");
    }

    private void ReadRows(int page, int firstRow, int rows, byte[] line, Span<float> destination)
    {
        if (!_tiff.SetSubDirectory(_directories[page]))
        {
            throw Refuse(Damaged);
        }

        // A compressed strip can be decoded only from its start.
        int rowsPerStrip = Field(_tiff, TiffTag.ROWSPERSTRIP, Rows);
        for (int row = rowsPerStrip > 0 ? firstRow - firstRow % rowsPerStrip : 0; row < firstRow + rows; row++)
        {
            if (!_tiff.ReadScanline(line, row))
            {
                throw Refuse($"page {page} is cut off, or compressed in a way that cannot be read; save it uncompressed");
            }

            if (row >= firstRow)
            {
                // LibTiff has put the bytes in this machine's order.
                _type.Convert(line, !BitConverter.IsLittleEndian, destination.Slice((row - firstRow) * Columns, Columns));
            }
        }
    }

    private readonly record struct Page(ulong Rows, ulong Columns, NumberType Type);
}
