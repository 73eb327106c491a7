namespace Tomolet.IO;

/// <summary>Writes slices to a file that appears whole, on <see cref="Commit"/>, or not at all.</summary>
public sealed class VolumeWriter : IDisposable
{
    private readonly OutputFile _file;
    private readonly ImageGrid _grid;
    private int _left;
    private bool _closed;

    private VolumeWriter(OutputFile file, ImageGrid grid, int slices) => (_file, _grid, _left) = (file, grid, slices);

    /// <summary>Starts a file of 32-bit floats: <c>.npy</c>, TIFF, HDF5 or MRC, by its extension; or a PNG preview.</summary>
    /// <param name="path">The file's name.</param>
    /// <param name="grid">The size of a slice, and of its pixels.</param>
    /// <param name="slices">How many will be written. One makes a 2D array.</param>
    /// <param name="overwrite">Whether an existing file may be replaced.</param>
    /// <exception cref="ArgumentException">The extension is unknown, or the file exists and may not be replaced.</exception>
    public static VolumeWriter Create(string path, ImageGrid grid, int slices = 1, bool overwrite = false)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Require.InRange(slices, 1, ArraySource.MaxPlane, "The number of slices");
        if (!overwrite && Path.Exists(path))
        {
            throw new ArgumentException($"{path} exists; choose another name, or allow it to be overwritten.");
        }

        var shape = new VolumeShape(slices, grid.Height, grid.Width) { PixelSize = grid.PixelSize };
        return new VolumeWriter(new OutputFile(path, shape, overwrite), grid, slices);
    }

    /// <summary>Appends the next slice.</summary>
    /// <exception cref="InvalidOperationException">All slices have been written.</exception>
    public void Write(ReadOnlySpan<float> image)
    {
        ObjectDisposedException.ThrowIf(_closed, this);
        Require.Rows(image, _grid.Height, _grid.Width, "The image");
        if (_left == 0)
        {
            throw new InvalidOperationException("All slices have been written; give their number when the writer is made.");
        }

        _file.Write(image);
        _left--;
    }

    /// <summary>Gives the file its name.</summary>
    /// <exception cref="InvalidOperationException">Some slices have not been written.</exception>
    public void Commit()
    {
        ObjectDisposedException.ThrowIf(_closed, this);
        _file.Commit();
        _closed = true;
    }

    /// <summary>Discards the file unless it was committed.</summary>
    public void Dispose()
    {
        _closed = true;
        _file.Dispose();
    }
}
