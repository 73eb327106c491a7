using Tomolet.IO;

namespace Tomolet.Tests;

/// <summary>Files beyond 4 GiB, which are sparse, so that they cost neither time nor disk.</summary>
public sealed class LargeFileTests : FormatTest
{
    private static readonly VolumeShape Shape = new(1025, 1024, 1024);

    public LargeFileTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "The files would not be sparse.");

    [Fact]
    public void The_last_value_is_reached_in_every_format()
    {
        Folder.Python("""
            import h5py, mrcfile, tifffile
            shape = (1025, 1024, 1024)
            np.lib.format.open_memmap('a.npy', 'w+', 'f4', shape)[-1, -1, -1] = 7
            tifffile.memmap('big.tif', shape=shape, dtype='f4', bigtiff=True)[-1, -1, -1] = 7
            tifffile.memmap('imagej.tif', shape=shape, dtype='f4', imagej=True, truncate=True)[-1, -1, -1] = 7
            with mrcfile.new_mmap('a.mrc', shape, mrc_mode=2) as file:
                file.data[-1, -1, -1] = 7
            with h5py.File('a.h5', 'w') as file:
                file.create_dataset('a', shape, 'f4')[-1, -1, -1] = 7
            """);

        Assert.Equal(5, Folder.Files.Length);
        Assert.All(Folder.Files, name =>
        {
            using InputFile file = FileFormat.Open(Folder[name]);
            var row = new float[Shape.Columns];
            file.Data.ReadBlock(Shape.Slices - 1, 1, Shape.Rows - 1, 1, row);
            Assert.Equal(7, row[^1]);
        });
    }

    [Fact]
    public void BigTIFF_and_large_HDF5_outputs_are_read_by_others()
    {
        var slice = new float[Shape.Rows * Shape.Columns];
        foreach (string name in new[] { "a.tif", "a.h5" })
        {
            using var stream = new SparseFile(Folder[name]);
            using ISliceSink sink = FileFormat.WriterFor(name)(stream, Shape with { PixelSize = 0.25 });
            for (int index = 0; index < Shape.Slices; index++)
            {
                slice[^1] = index;
                sink.Write(slice);
            }
        }

        string found = Folder.Python("""
            import h5py, tifffile
            file = tifffile.TiffFile('a.tif')
            last, data = file.pages[-1], h5py.File('a.h5')['exchange/data']
            print(file.is_bigtiff, len(file.pages), last.asarray()[-1, -1], np.divide(*last.tags[282].value), data[-1, -1, -1])
            """);

        Assert.Equal("True 1025 1024.0 4.0 1024.0", found);
    }

    /// <summary>Writes only the end of a slice, the rest of which is zero.</summary>
    private sealed class SparseFile(string path) : FileStream(path, FileMode.CreateNew)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            int skipped = Math.Max(0, buffer.Length - 4096);
            Position += skipped;
            base.Write(buffer[skipped..].ToArray(), 0, buffer.Length - skipped);
        }
    }
}
