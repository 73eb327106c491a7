namespace Tomolet.Cli.Tests;

[Trait("Category", "Binary")]
public class FormatTests : CommandTest
{
    private const string Counts = """
        import h5py, mrcfile, os, scipy.io, tifffile
        random = np.random.default_rng(0)
        data, flat, dark = (random.integers(low, low + 99, (n, 2, 16), 'u2') for low, n in ((900, 12), (2000, 2), (5, 2)))
        theta = np.arange(12) * 14.9
        np.savetxt('angles.txt', theta)
        for folder in ('all', 'data', 'flat', 'dark'):
            os.mkdir(folder)
        for name, stack in dict(data=data, flat=flat, dark=dark).items():
            np.save(f'{name}.npy', stack)
            tifffile.imwrite(f'{name}.tif', stack, compression='zlib')
            mrcfile.new(f'{name}.mrc', stack).close()
            scipy.io.savemat(f'{name}.mat', {name: stack})
            open(f'{name}.raw', 'wb').write(bytes(10) + stack.astype('>u2').tobytes())
            np.savetxt(f'{name}.csv', stack[:, 0], '%d', ',')
            for number, frame in enumerate(stack):
                for folder in ('all', name):
                    tifffile.imwrite(f'{folder}/{name}_{number}.tif', frame)
        np.savetxt('data.tlt', theta)
        np.save('angles.npy', theta)
        with h5py.File('scan.h5', 'w') as file:
            file.create_group('exchange').update(data=data, data_white=flat, data_dark=dark, theta=theta)
        with h5py.File('scan.nxs', 'w') as file:
            file['entry/instrument/detector/data'] = np.concatenate([dark, flat[:1], data, flat[1:]])
            file['entry/instrument/detector/image_key'] = [2, 2, 1] + [0] * 12 + [1]
            file['entry/sample/rotation_angle'] = np.r_[0, 0, 0, theta, 0]
        """;

    private const string Angles = "--angles ~/angles.txt", Settings = "--method fbp --center 7.5 --slices 0:1 --overwrite";

    [Fact]
    public void The_same_scan_in_every_format_gives_the_same_bytes()
    {
        Folder.Python(Counts);
        static string Three(string end) => $"~/data{end} --flats ~/flat{end} --darks ~/dark{end}";
        string[] inputs =
        [
            $"{Three(".tif")} --angles ~/angles.npy", Three(".mrc"), $"{Three(".mat")} {Angles}", $"{Three(".csv")} {Angles}",
            $"{Three(".raw")} {Angles} --shape 12,2,16 --dtype uint16be --offset 10", $"{Three("/")} {Angles}",
            $"~/all {Angles}", $"~/all/data_*.tif --flats ~/all/flat* --darks ~/all {Angles}", "~/scan.h5", "~/scan.nxs",
        ];
        Succeed($"reconstruct {Three(".npy")} {Angles} {Settings} -o ~/expected.npy");

        Assert.All(inputs, input =>
        {
            Succeed($"reconstruct {input} {Settings} -o ~/found.npy");
            Assert.Equal(File.ReadAllBytes(Folder["expected.npy"]), File.ReadAllBytes(Folder["found.npy"]));
        });
        Assert.All(["all/data_3.tif", "dark/dark_1.tif"], input =>
            Assert.Contains("is an input", Run($"reconstruct ~/all --darks ~/dark {Angles} {Settings} -o ~/{input}").Messages));
    }

    [Fact]
    public void Every_command_reads_raw_binary_and_refuses_a_wrong_layout()
    {
        Save("a.npy", 3, [1, 2, 3, 4, 5, 6]);
        File.WriteAllBytes(Folder["a.vol"], [1, 2, 3, 4, 5, 6]);

        Assert.Equal(3.5, (double)Query("info ~/a.vol --shape 2,3 --dtype u1")["mean"]!);
        Assert.Equal(0, (double)Query("compare ~/a.vol ~/a.npy --shape 2x3 --dtype uint8")["relativeError"]!);
        Succeed("simulate ~/a.vol --shape 2,3 --dtype uint8 --angles 0:180:30 -o ~/b.h5");
        Assert.All(
            [("a.vol --shape 2,3", "take 24 bytes"), ("a.vol --shape 2,2 --dtype u1", "holds 6"), ("a.vol", "--shape"),
                ("a.npy --shape 2,3", "its own shape"), ("a.vol --dtype u1", "--shape too"), ("a.vol --shape 6", "two or three")],
            bad =>
            {
                var (code, _, messages) = Run($"info ~/{bad.Item1}");
                Assert.Equal(2, code);
                Assert.Contains(bad.Item2, messages);
            });
    }
}
