using Tomolet.IO;

namespace Tomolet.Tests;

public sealed class Hdf5Tests : FormatTest
{
    private const string Stack = """
        import h5py
        stack = np.random.default_rng(0).integers(0, 128, (6, 9, 7)).astype('u2')
        np.save('truth.npy', stack)
        def virtual(name, source):
            layout = h5py.VirtualLayout(stack.shape, 'u2')
            layout[:] = h5py.VirtualSource(source, 'frames', stack.shape)
            with h5py.File(name, 'w') as file:
                file.create_virtual_dataset('frames', layout)

        """;

    [Fact]
    public void A_stack_reads_the_same_however_it_is_stored()
    {
        Folder.Python(Stack + """
            chunked = dict(chunks=(2, 4, 3), compression='gzip', shuffle=True, fletcher32=True, fillvalue=7)
            for name, order in (('little', '<'), ('big', '>')):
                for kind in 'u1 i2 u4 i8 f2 f4 f8'.split():
                    for version, options in (('earliest', {}), ('earliest', chunked), ('latest', chunked)):
                        with h5py.File(f'{kind}-{name}-{version}-{len(options)}.h5', 'w', libver=version) as file:
                            file.create_dataset('frames', data=stack.astype(order + kind), **options)
            with h5py.File('source.h5', 'w', userblock_size=512) as file:
                file['frames'] = stack
            with h5py.File('linked.h5', 'w') as file:
                file['exchange/data'] = h5py.ExternalLink('source.h5', 'frames')
            virtual('virtual.h5', 'source.h5')
            """);
        using InputFile linked = FileFormat.Open(Folder["linked.h5"]), chunked = FileFormat.Open(Folder["u1-big-latest-5.h5"]);

        Assert.Equal(46, Folder.Files.Length);
        Assert.All(Folder.Files, name => AssertReadsAs("truth.npy", name));
        Assert.Equal([Folder["linked.h5"], Folder["source.h5"]], linked.Paths);
        Assert.Equal(4, chunked.Data.RowsDecodedTogether);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("entry0")]
    [InlineData("/entry0/instrument/detector/data")]
    public void NXtomo_frames_are_sorted_by_their_key(string? dataset)
    {
        Folder.Python("""
            import h5py
            with h5py.File('scan.nxs', 'w') as file:
                entry = file.create_group('entry0')
                entry['instrument/detector/data'] = np.arange(7, dtype='u2').reshape(7, 1, 1)
                entry['instrument/detector/image_key'] = [2, 1, 0, 0, 3, 0, 1]
                entry['sample/rotation_angle'] = np.radians([0, 0, 0, 45, 70, 90, 90])
                entry['sample/rotation_angle'].attrs['units'] = 'rad'
                entry['definition'] = 'NXtomo'
                for name in ('data', 'image_key'):
                    entry[f'data/{name}'] = h5py.SoftLink(f'/entry0/instrument/detector/{name}')
            """);
        using InputFile file = FileFormat.Open(Folder["scan.nxs"], dataset);

        Assert.Equal([2, 3, 5], ReadAll(file.Data));
        Assert.Equal([1, 6], ReadAll(file.Flats!));
        Assert.Equal([0], ReadAll(file.Darks!));
        Assert.Equal([0, 45, 90], file.ReadDegrees!());
    }

    [Fact]
    public void A_file_that_cannot_be_trusted_is_named_with_the_cause()
    {
        Folder.Python(Stack + """
            with h5py.File('several.h5', 'w') as file:
                file['a'], file['group/b'] = stack, [[1, 2]]
            with h5py.File('lzf.h5', 'w') as file:
                file.create_dataset('a', data=0 * stack, compression='lzf')
            for name, chunks in (('unfilled', None), ('unfilled-chunks', True)):
                with h5py.File(f'{name}.h5', 'w') as file:
                    file.create_dataset('a', (9000, 9000, 9000), 'f4', chunks=chunks)
            with h5py.File('linked.h5', 'w') as file:
                file['exchange/data'] = h5py.ExternalLink('absent.h5', 'frames')
            with h5py.File('keys.h5', 'w') as file:
                file['data'], file['image_key'] = stack, [0, 0]
            virtual('virtual.h5', 'absent.h5')
            """);

        AssertRefused(
            ("several.h5", "--dataset from /a (6 × 9 × 7), /group/b (1 × 2)"), ("lzf.h5", "compression cannot be read"),
            ("unfilled.h5", "more than the file can hold"), ("unfilled-chunks.h5", "more than the file can hold"),
            ("linked.h5", "missing"), ("keys.h5", "one for each frame"), ("virtual.h5", "source files"));
        Assert.Equal([1, 2], ReadAll("several.h5", "group/b"));
        Assert.Contains("no dataset 'c'", Assert.Throws<InvalidDataException>(() => ReadAll("several.h5", "c")).Message);
    }
}
