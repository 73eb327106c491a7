using Tomolet.IO;

namespace Tomolet.Cli.Tests;

/// <summary>The measured scans are from the Helsinki Tomography Challenge 2022 (Meaney, Silva de Moura and Siltanen).</summary>
[Trait("Category", "Binary")]
public class MatFileTests : CommandTest
{
    private const string Writers = """
        import h5py, struct
        from scipy.io import savemat
        a = np.arange(24.).reshape(2, 3, 4)
        def v73(**arrays):
            with h5py.File('a.mat', 'w', userblock_size=512) as file:
                for name, array in arrays.items():
                    file.create_dataset(name, data=array.T, compression='gzip').attrs['MATLAB_class'] = np.bytes_('double')
            with open('a.mat', 'r+b') as file:
                file.write(b'MATLAB 7.3'.ljust(124) + b'\0\2IM')
        def big_endian(a):
            body = struct.pack('>10I2H4s2I', 6, 8, 6, 0, 5, 12, *a.shape, 0, 1, 1, b'a', 3, 48) + a.astype('>i2').tobytes('F')
            open('a.mat', 'wb').write(b'MATLAB 5.0'.ljust(124) + b'\1\0MI' + struct.pack('>2I', 14, len(body)) + body)

        """;

    [Theory]
    [InlineData("savemat('a.mat', {'note': 'text', 'a': a, 'n': 3, 'z': a * 1j})")]
    [InlineData("savemat('a.mat', {'s': {'note': 'x', 'a': a.astype('u2')}}, do_compression=True)")]
    [InlineData("big_endian(a)")]
    [InlineData("v73(a=a)")]
    public void Arrays_keep_the_axes_that_they_have_in_MATLAB(string save)
    {
        Folder.Python(Writers + save);
        using InputFile file = FileFormat.Open(Folder["a.mat"]);
        float[] page = new float[12], rows = new float[8];

        file.Data.ReadPage(1, page);
        file.Data.ReadRowOfEachPage(1, rows);

        Assert.Equal(Enumerable.Range(12, 12).Select(value => (float)value), page);
        Assert.Equal([4, 5, 6, 7, 16, 17, 18, 19], rows);
    }

    [Fact]
    public void Several_arrays_are_listed_and_one_can_be_chosen()
    {
        Folder.Python(Writers + "savemat('a.mat', {'first': a, 'second': a[1]})");

        Assert.Contains("--dataset from first (2 × 3 × 4), second (3 × 4)", Run("info ~/a.mat").Messages);
        Assert.Equal(17.5, (double)Query("info ~/a.mat --dataset second")["mean"]!);
    }

    [Theory]
    [InlineData("False")]
    [InlineData("True")]
    public void A_damaged_file_is_read_or_refused_but_never_crashes(string compress)
    {
        Folder.Python(
            Writers + $"savemat('a.mat', dict(s=dict(sinogram=a, parameters=dict(angles=[1, 2]))), do_compression={compress})");
        byte[] whole = File.ReadAllBytes(Folder["a.mat"]);
        for (int place = 124; place < whole.Length; place++)
        {
            byte[] changed = [.. whole];
            changed[place] ^= 0x7F;
            File.WriteAllBytes(Folder["changed.mat"], changed);
            File.WriteAllBytes(Folder["cut.mat"], whole[..place]);

            Assert.NotEqual(1, Run("info ~/changed.mat").Code);
            Assert.Equal(2, Run("info ~/cut.mat").Code);
        }
    }

    [Theory]
    [InlineData("tb_30")]
    [InlineData("ta_30_v73")]
    public void A_scans_geometry_comes_from_its_struct(string name)
    {
        var info = Query($"info data/htc2022/{name}.mat");

        Assert.Equal((61, 560, 61), ((int)info["views"]!, (int)info["bins"]!, (int)info["angles"]!["count"]!));
        Assert.Equal((0.2, 410.66), ((double)info["binSize"]!, (double)info["sourceOrigin"]!));
    }
}
