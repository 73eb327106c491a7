using Tomolet.IO;

namespace Tomolet.Tests;

public sealed class TiffTests : FormatTest
{
    private const string Stack = """
        import os, struct
        from pathlib import Path
        from tifffile import imwrite, TiffFile, TiffWriter
        from PIL import Image
        stack = np.random.default_rng(0).integers(0, 128, (5, 37, 21), 'u1')
        np.save('truth.npy', stack)
        def patch(name, tag, value):
            with TiffFile(name, mode='r+b') as file:
                file.pages[0].tags[tag].overwrite(value, dtype='I')

        """;

    [Fact]
    public void A_stack_reads_the_same_in_every_type_and_layout()
    {
        Folder.Python(Stack + """
            layouts = dict(
                plain={}, strips=dict(rowsperstrip=5), tiles=dict(tile=(16, 16)), big=dict(bigtiff=True),
                deflate=dict(compression='zlib', rowsperstrip=8), all=dict(compression='zlib', tile=(16, 16), bigtiff=True))
            for name, order in (('little', '<'), ('big', '>')):
                for kind in 'u1 i1 u2 i2 u4 i4 u8 f2 f4 f8'.split():
                    for layout, options in layouts.items():
                        imwrite(f'{kind}-{name}-{layout}.tif', stack.astype(kind), byteorder=order, **options)
                for kind in ('u1', 'u2', 'f4'):
                    imwrite(f'{kind}-{name}-imagej.tif', stack.astype(kind), byteorder=order, imagej=True)
                    imwrite(f'{kind}-{name}-one-page.tif', stack.astype(kind), byteorder=order, imagej=True, truncate=True)
                for kind in ('u2', 'i4'):
                    imwrite(f'{kind}-{name}-delta.tif', stack.astype(kind), byteorder=order, compression='zlib', predictor=True)
            for kind, predictor in (('u1', 1), ('u2', 2), ('f4', 3)):
                for compression in ('tiff_lzw', 'packbits'):
                    first, *rest = map(Image.fromarray, stack.astype(kind))
                    tags = {317: predictor} if compression == 'tiff_lzw' else {}
                    first.save(f'{kind}-{compression}.tif', save_all=True, append_images=rest,
                               compression=compression, tiffinfo=tags)
            imwrite('truncated.tif', stack, truncate=True)
            with TiffWriter('thumbnail.tif') as file:
                file.write(stack)
                file.write(stack[0, ::4, ::4], subfiletype=1)
            """);

        Assert.Equal(145, Folder.Files.Length);
        Assert.All(Folder.Files, name => AssertReadsAs("truth.npy", name));
    }

    [Fact]
    public void Packed_bits_colour_planes_and_JPEG_read_as_their_writers_read_them()
    {
        Folder.Python(Stack + """
            np.save('bits.npy', stack[0] > 63)
            for compression in ('raw', 'group4'):
                Image.fromarray(stack[0] > 63).save(f'{compression}.tif', compression=compression)
            np.save('planes.npy', stack[:3])
            imwrite('planes.tif', stack[:3], photometric='rgb', planarconfig='separate', rowsperstrip=8)
            Image.fromarray(stack[0]).save('jpeg.tif', compression='jpeg')
            np.save('jpeg.npy', Image.open('jpeg.tif'))
            imwrite('twelve.tif', np.array([[0x12, 0x3A, 0xBC]], 'u1'), metadata=None)
            patch('twelve.tif', 'ImageWidth', 2)
            patch('twelve.tif', 'BitsPerSample', 12)
            """);

        AssertReadsAs("bits.npy", "raw.tif");
        AssertReadsAs("bits.npy", "group4.tif");
        AssertReadsAs("planes.npy", "planes.tif");
        Assert.Equal(ReadAll("jpeg.npy"), ReadAll("jpeg.tif"), (a, b) => Math.Abs(a - b) <= 1);
        Assert.Equal([0x123, 0xABC], ReadAll("twelve.tif"));
    }

    [Fact]
    public void A_folder_is_read_in_natural_order_with_its_flats_and_darks()
    {
        Folder.Python(Stack + """
            os.mkdir('scan')
            for number, frame in enumerate(stack, 8):
                imwrite(f'scan/view_{number}.tif', frame, compression='zlib', rowsperstrip=8)
            for name, value in (('flat_before', 200), ('flat_after', 202), ('Dark1', 3)):
                imwrite(f'scan/{name}.tiff', np.full_like(frame, value))
            Path('scan/._view_8.tif').write_text('resource fork')
            Path('scan/notes.txt').write_text('notes')
            """);
        using InputFile file = FileFormat.Open(Folder["scan"]);

        AssertReadsAs("truth.npy", "scan");
        AssertReadsAs("truth.npy", "scan/view_*.tif");
        Assert.Equal([202, 200], ReadAll(file.Flats!).Distinct());
        Assert.Equal([3], ReadAll(file.Darks!).Distinct());
        Assert.Equal((8, 8), (file.Paths.Count, file.Data.RowsDecodedTogether));
    }

    [Fact]
    public void A_file_or_folder_that_cannot_be_trusted_is_named_with_the_cause()
    {
        Folder.Python(Stack + """
            folders = dict(gap='a1 a2 a4', odd='a1 a2 a3', cut='a1 a2', mixed='a1 b1', twice='a1 a01 a2', none='',
                           timed='a1_t100 a2_t170 a4_t260', bare='flat1 dark1')
            for folder, names in folders.items():
                os.mkdir(folder)
                for name in names.split():
                    imwrite(f'{folder}/{name}.tif', stack[0])
            imwrite('odd/a1.tif', stack[0, 1:])
            imwrite('stack.tif', stack, imagej=True, truncate=True)
            for name in ('cut/a2.tif', 'stack.tif'):
                os.truncate(name, os.path.getsize(name) - 99)
            for name, tag, value in (('zstd', 259, 50000), ('wide', 256, 10**9), ('wider', 256, 2**32 - 1)):
                imwrite(f'{name}.tif', stack[0], compression='zlib')
                patch(f'{name}.tif', tag, value)
            imwrite('colour.tif', np.zeros((4, 5, 3), 'u1'))
            imwrite('hyper.tif', np.zeros((2, 2, 5, 6), 'u1'), imagej=True)
            imwrite('pages.tif', stack[0])
            imwrite('pages.tif', stack[0, 1:], append=True)
            Path('text.tif').write_text('These are not the bytes of any array.')
            """);

        AssertRefused(
            ("gap", "missing between 'a2' and 'a4'"), ("timed", "missing between 'a2_t170'"), ("odd", "a1.tif: it is 36 × 21"),
            ("cut", "a2.tif: the TIFF file is cut off"), ("mixed", "one numbered series"), ("twice", "same number"),
            ("none", "no .tif"), ("bare", "no projections"), ("absent/*.tif", "no such folder"), ("stack.tif", "cut off"),
            ("zstd.tif", "Zstandard"), ("wide.tif", "cannot hold"), ("wider.tif", "limit"), ("colour.tif", "colour"),
            ("hyper.tif", "hyperstack"), ("pages.tif", "page 1 is 36 × 21"), ("text.tif", "not a TIFF"));
    }
}
