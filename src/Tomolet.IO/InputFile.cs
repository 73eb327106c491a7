namespace Tomolet.IO;

/// <summary>An open file: its main array, and whatever else it says about the scan.</summary>
/// <param name="data">The main array.</param>
/// <param name="handle">What must stay open while the arrays are read.</param>
internal sealed class InputFile(ArraySource data, IDisposable? handle = null) : IDisposable
{
    private readonly List<InputFile> _companions = [];

    public ArraySource Data => data;

    /// <summary>Frames with the beam on and no sample. When they are present, <see cref="Data"/> holds raw counts.</summary>
    public ArraySource? Flats { get; set; }

    /// <summary>Frames with the beam off.</summary>
    public ArraySource? Darks { get; set; }

    /// <summary>
    /// Reads each view's angle in degrees. It is deferred, so that a flag can override angles that are unusable.
    /// </summary>
    public Func<double[]>? ReadDegrees { get; init; }

    /// <summary>Whether the values are brightness from 0 to 1, with no physical unit.</summary>
    public bool IsPicture { get; init; }

    /// <summary>Whether the format is meant for raw counts, so that missing flats deserve a warning.</summary>
    public bool ExpectsFlats { get; set; }

    public ScannerLengths Scanner { get; init; }

    /// <summary>Opens the array of another file, which is closed with this one.</summary>
    public ArraySource OpenBeside(string path)
    {
        _companions.Add(FileFormat.Open(path));
        return _companions[^1].Data;
    }

    public void Dispose()
    {
        _companions.ForEach(companion => companion.Dispose());
        handle?.Dispose();
    }
}

/// <summary>Reads the lengths that a file gives. Each is deferred, so that a flag can override one that is unusable.</summary>
internal readonly record struct ScannerLengths(
    Func<double>? BinSize, Func<double>? PixelSize, Func<double>? SourceOrigin, Func<double>? SourceDetector);
