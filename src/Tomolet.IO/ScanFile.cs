namespace Tomolet.IO;

/// <summary>
/// A file of projections, read one sinogram at a time, so that it may be larger than memory. It serves one call at a time.
/// </summary>
public sealed class ScanFile : IDisposable
{
    private readonly InputFile _file;
    private readonly Sinograms _sinograms;
    private readonly int[] _views;
    private bool _disposed;

    private ScanFile(InputFile file)
    {
        (_file, _sinograms) = (file, new Sinograms(file, transposed: false));
        _views = [.. Enumerable.Range(0, Views)];
        _sinograms.Expect([.. Enumerable.Range(0, Slices)], CancellationToken.None);
    }

    /// <summary>The number of views.</summary>
    public int Views => _sinograms.Views;

    /// <summary>The number of slices.</summary>
    public int Slices => _sinograms.Slices;

    /// <summary>The number of bins in a view.</summary>
    public int Bins => _sinograms.Bins;

    /// <summary>What the file says of the scan, with the axis at the detector's middle; null if it holds no angles.</summary>
    /// <exception cref="InvalidDataException">Its angles or lengths are unusable.</exception>
    public ScanGeometry? Geometry => field ??= ReadGeometry();

    /// <summary>
    /// Opens a sinogram <c>[view, bin]</c> or a stack <c>[view, slice, bin]</c>. The extension picks the format.
    /// </summary>
    /// <param name="path">A file, or a folder or pattern of TIFF files.</param>
    /// <param name="dataset">The array to read from an HDF5 or MATLAB file that holds several.</param>
    /// <exception cref="InvalidDataException">The file is missing, damaged or of a kind that cannot be read.</exception>
    public static ScanFile Open(string path, string? dataset = null) =>
        FileFormat.Open(path, dataset).HandTo(file => new ScanFile(file));

    /// <summary>Reads one slice as <c>[view, bin]</c>. Raw counts that come with flats are turned into line integrals.</summary>
    /// <remarks>Slices are fetched in slabs, so rising order is the fastest.</remarks>
    /// <returns>The number of counts that had no logarithm, and were interpolated.</returns>
    /// <exception cref="InvalidDataException">The file is damaged, or a value is not finite.</exception>
    public int ReadSinogram(int slice, Span<float> sinogram)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        Require.InRange(slice, 0, Slices - 1, "The slice");
        Require.Rows(sinogram, Views, Bins, "The sinogram");
        return _sinograms.Read(slice, _views, sinogram);
    }

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        _disposed = true;
        _sinograms.Dispose();
        _file.Dispose();
    }

    private ScanGeometry? ReadGeometry()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (_file.ReadDegrees?.Invoke() is not { } degrees)
        {
            return null;
        }

        if (degrees.Length != Views)
        {
            throw BadFile.Because(
                _file.Data.Name, $"it has {Views} views but {degrees.Length} angles; give the geometry yourself");
        }

        (Angles angles, double binSize) = (Angles.FromDegrees(degrees), _file.Scanner.BinSize?.Invoke() ?? 1);
        return _file.Scanner is { SourceOrigin: { } origin, SourceDetector: { } detector }
            ? new FanGeometry(angles, Bins, binSize, origin(), detector())
            : new ParallelGeometry(angles, Bins, binSize);
    }
}
