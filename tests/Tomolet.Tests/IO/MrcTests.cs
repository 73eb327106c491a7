using Tomolet.IO;

namespace Tomolet.Tests;

public sealed class MrcTests : FormatTest
{
    [Fact]
    public void Every_real_mode_is_read_in_either_byte_order_with_its_tilts()
    {
        Folder.Python("""
            import mrcfile, struct
            stack = np.arange(60).reshape(3, 4, 5)
            np.save('truth.npy', stack)
            for kind in 'i1 i2 u2 f2 f4'.split():
                for name, order in (('little', '<'), ('big', '>')):
                    with mrcfile.new(f'{kind}-{name}.mrc', stack.astype(order + kind)) as file:
                        file.set_extended_header(np.zeros(24, 'u1'))
            np.savetxt('f4-big.tlt', [-60, 0, 60.1])
            mrcfile.new('imod.st', np.array([[-1, 1]], 'i1')).close()
            with open('imod.st', 'r+b') as file:
                file.seek(152)
                file.write(struct.pack('<2i', 1146047817, 0))
            mrcfile.new('complex.st', stack.astype('c8')).close()
            open('cut.st', 'wb').write(open('f4-big.mrc', 'rb').read()[:-1])
            open('text.st', 'w').write('These are not the bytes of any array. ' * 99)
            """);
        string[] names = Array.FindAll(Folder.Files, name => name.EndsWith(".mrc", StringComparison.Ordinal));
        using InputFile file = FileFormat.Open(Folder["f4-big.mrc"]);

        Assert.Equal(10, names.Length);
        Assert.All(names, name => AssertReadsAs("truth.npy", name));
        Assert.Equal([-60, 0, 60.1], file.ReadDegrees!());
        Assert.Equal([Folder["f4-big.mrc"], Folder["f4-big.tlt"]], file.Paths);
        Assert.Equal([255, 1], ReadAll("imod.st"));
        AssertRefused(("complex.st", "mode 4"), ("cut.st", "cut off"), ("text.st", "not an MRC"));
    }
}
