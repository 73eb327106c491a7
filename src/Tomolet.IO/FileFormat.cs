namespace Tomolet.IO;

/// <summary>A file format and what can be done with it. A new format needs only a row in the table here.</summary>
internal sealed record FileFormat(
    string Name, string[] Extensions, Func<string, string?, InputFile>? Reader, Func<Stream, VolumeShape, ISliceSink>? Writer)
{
    private static readonly FileFormat[] All =
    [
        new("NumPy", [".npy"], OneArray(NpySource.Open), (stream, shape) => new NpySink(stream, shape)),
        new("Data Exchange HDF5", [".h5", ".hdf5", ".hdf"], OneArray(DataExchange.Open), null),
        new("MATLAB", [".mat"], MatFile.Open, null),
        new("TIFF", [".tif", ".tiff"], OneArray(TiffSource.Open), (stream, shape) => new TiffSink(stream, shape)),
        new("PNG", [".png"], OneArray(PngFile.Open), (stream, shape) => new PngSink(stream, shape)),
    ];

    public static string ReadableExtensions => ListExtensions(format => format.Reader is not null);

    public static string WritableExtensions => ListExtensions(format => format.Writer is not null);

    public static FileFormat? Of(string path) =>
        Array.Find(All, format => format.Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase));

    public static InputFile Open(string path, string? dataset = null)
    {
        BadFile.ThrowIfMissingOrEmpty(path);
        var reader = Of(path)?.Reader
            ?? throw BadFile.Because(path, $"the extension picks the format, and only {ReadableExtensions} can be read");
        return reader(path, dataset);
    }

    public static Func<Stream, VolumeShape, ISliceSink> WriterFor(string path) =>
        Of(path)?.Writer ?? throw new ArgumentException(
            $"{path}: the extension picks the format, and only {WritableExtensions} can be written.");

    private static Func<string, string?, InputFile> OneArray(Func<string, InputFile> open) => (path, dataset) =>
        dataset is null ? open(path) : throw BadFile.Because(
            path, "only MATLAB files have arrays to choose; leave out --dataset");

    private static string ListExtensions(Func<FileFormat, bool> wanted) =>
        string.Join(", ", All.Where(wanted).SelectMany(format => format.Extensions));
}
