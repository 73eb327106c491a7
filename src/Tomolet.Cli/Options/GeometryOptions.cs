using System.CommandLine;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>The flags that describe the scanner, shared by <c>reconstruct</c> and <c>simulate</c>.</summary>
internal sealed class GeometryOptions
{
    private readonly Option<string?> _angles = Flag.Text(
        "--angles", "START:STOP:STEP|FILE",
        "Each view's angle in degrees: a range without its end, or a file with one row or column.");

    private readonly Option<double?> _binSize = Flag.Positive(
        "--bin-size", "D", "The distance between detector bins. Default: 1.");
    private readonly Option<double?> _pixelSize = Flag.Positive(
        "--pixel-size", "P", "The side of a pixel. Default: the bin size at the axis.");

    private readonly Option<NumberOrAuto?> _center = NumberOrAuto.Option(
        "--center", "BIN", "The bin of the axis of rotation, counted from 0. Default: auto for raw counts, else the middle.",
        "a bin such as 295.8");

    private readonly Option<double?> _sourceOrigin = Flag.Positive(
        "--source-origin", "L", "For a fan beam, the distance from the source to the axis.");
    private readonly Option<double?> _sourceDetector = Flag.Positive(
        "--source-detector", "L", "For a fan beam, the distance from the source to the detector.");
    private readonly Option<DetectorShape?> _detector = Flag.Choice<DetectorShape>(
        "--detector", "The shape of a fan beam's detector. Default: flat.");

    public IEnumerable<Option> All => [_angles, _binSize, _pixelSize, _center, _sourceOrigin, _sourceDetector, _detector];

    /// <summary>The file that the angles come from, if they come from one.</summary>
    public string? AnglesPath(ParseResult arguments) =>
        arguments.GetValue(_angles) is { } text && (File.Exists(text) || !text.Contains(':')) ? text : null;

    public bool FindsCenter(ParseResult arguments, bool byDefault) => arguments.GetValue(_center)?.IsAuto ?? byDefault;

    public Angles? ReadAngles(ParseResult arguments)
    {
        if (AnglesPath(arguments) is { } path)
        {
            return Angles.FromDegrees(AngleFile.ReadDegrees(path));
        }

        return arguments.GetValue(_angles) is not { } text ? null
            : Array.ConvertAll(text.Split(':'), Flag.ParseNumber<double>) is [{ } start, { } stop, { } step]
            ? Angles.DegreeRange(start, stop, step)
            : throw new ArgumentException(
                $"--angles takes START:STOP:STEP in degrees, such as 0:180:1, or a file; '{text}' is neither.");
    }

    /// <summary>
    /// The scanner with one bin and no centre: enough to know the bin size at the axis before the bins are counted.
    /// </summary>
    public ScanGeometry Outline(ParseResult arguments, Angles angles, ScannerLengths file = default)
    {
        double binSize = arguments.GetValue(_binSize) ?? file.BinSize?.Invoke() ?? 1;
        double? origin = arguments.GetValue(_sourceOrigin) ?? file.SourceOrigin?.Invoke();
        double? detector = arguments.GetValue(_sourceDetector) ?? file.SourceDetector?.Invoke();
        DetectorShape? shape = arguments.GetValue(_detector);
        return (origin, detector, shape) switch
        {
            (null, null, null) => new ParallelGeometry(angles, 1, binSize),
            ({ } toAxis, { } toDetector, _) => new FanGeometry(angles, 1, binSize, toAxis, toDetector, null, shape ?? default),
            _ => throw new ArgumentException("A fan beam needs both --source-origin and --source-detector."),
        };
    }

    /// <summary>The geometry with the centre that was given, or else the detector's middle.</summary>
    public ScanGeometry Create(ParseResult arguments, ScanGeometry outline, int bins) =>
        WithBins(outline, bins, arguments.GetValue(_center)?.Value);

    public static ScanGeometry WithBins(ScanGeometry outline, int bins, double? given)
    {
        double center = given ?? (bins - 1) / 2.0;
        return center >= -0.5 && center <= bins - 0.5
            ? outline.With(bins: bins, center: center)
            : throw new ArgumentException($"--center {center} is off the detector, whose bins are 0 to {bins - 1}.");
    }

    /// <summary>The pixel size that was given, if one was.</summary>
    public double? PixelSize(ParseResult arguments) => arguments.GetValue(_pixelSize);

    /// <summary>The file's pixel size holds only as long as no flag changes the lengths that it follows from.</summary>
    public double NaturalPixelSize(ParseResult arguments, ScanGeometry geometry, ScannerLengths file) =>
        (arguments.GetValue(_binSize) ?? arguments.GetValue(_sourceOrigin) ?? arguments.GetValue(_sourceDetector)) is null
        && file.PixelSize is { } read ? read() : geometry.BinSizeAtAxis;

    public static void WarnOfUnit(Angles angles, Terminal terminal)
    {
        double[] radians = angles.Radians.ToArray();
        double span = double.RadiansToDegrees(radians.Max() - radians.Min());
        if (angles.Count > 1 && span < 6.3)
        {
            terminal.Warn($"The angles span only {span:G3}°. If they are radians, convert them to degrees.");
        }
    }
}
