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
        "--pixel-size", "P", "The side of a pixel. Default: the bin size.");

    private readonly Option<double?> _center = Flag.Number<double>(
        "--center", "BIN", "The bin of the axis of rotation, counted from 0. Default: the middle.", "a bin such as 295.8", _ =>
            true);

    public IEnumerable<Option> All => [_angles, _binSize, _pixelSize, _center];

    /// <summary>The file that the angles come from, if they come from one.</summary>
    public string? AnglesPath(ParseResult arguments) =>
        arguments.GetValue(_angles) is { } text && (File.Exists(text) || !text.Contains(':')) ? text : null;

    public bool HasCenter(ParseResult arguments) => arguments.GetValue(_center) is not null;

    public double BinSize(ParseResult arguments) => arguments.GetValue(_binSize) ?? 1;

    public double PixelSize(ParseResult arguments) => arguments.GetValue(_pixelSize) ?? BinSize(arguments);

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

    public ScanGeometry Create(ParseResult arguments, Angles angles, int bins, Terminal terminal)
    {
        double? center = arguments.GetValue(_center);
        if (center < -0.5 || center > bins - 0.5)
        {
            throw new ArgumentException($"--center {center} is off the detector, whose bins are 0 to {bins - 1}.");
        }

        double[] radians = angles.Radians.ToArray();
        double span = double.RadiansToDegrees(radians.Max() - radians.Min());
        if (angles.Count > 1 && span < 6.3)
        {
            terminal.Warn($"The angles span only {span:G3}°. If they are radians, convert them to degrees.");
        }

        return new ParallelGeometry(angles, bins, BinSize(arguments), center);
    }
}
