namespace Tomolet.IO;

/// <summary>An open file: its main array, and whatever else it says about the scan.</summary>
/// <param name="data">The main array.</param>
/// <param name="handle">What must stay open while the arrays are read.</param>
internal sealed class InputFile(ArraySource data, IDisposable? handle = null) : IDisposable
{
    public ArraySource Data => data;

    /// <summary>Frames with the beam on and no sample. When they are present, <see cref="Data"/> holds raw counts.</summary>
    public ArraySource? Flats { get; init; }

    /// <summary>Frames with the beam off.</summary>
    public ArraySource? Darks { get; init; }

    /// <summary>
    /// Reads each view's angle in degrees. It is deferred, so that a flag can override angles that are unusable.
    /// </summary>
    public Func<double[]>? ReadDegrees { get; init; }

    /// <summary>Whether the values are brightness from 0 to 1, with no physical unit.</summary>
    public bool IsPicture { get; init; }

    /// <summary>Whether the format is meant for raw counts, so that missing flats deserve a warning.</summary>
    public bool ExpectsFlats { get; init; }

    public void Dispose() => handle?.Dispose();
}
