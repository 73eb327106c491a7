using System.CommandLine;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>The part of a file that is to be reconstructed, and the geometry that it was measured in.</summary>
internal sealed record Scan(Sinograms Sinograms, int[] Views, int[] Slices, ScanGeometry Geometry, ImageGrid Grid);

/// <summary>The flags that turn an input file into a <see cref="Scan"/>. They override what the file says.</summary>
internal sealed class ScanOptions
{
    private readonly Option<IndexRange?> _views = Flag.Parsed(
        "--views", "A:B[:STEP]",
        "The views to use, counted from 0 and without B. Default: all.", IndexRange.Syntax, IndexRange.Parse);

    private readonly Option<IndexRange?> _slices = Flag.Parsed(
        "--slices", "A:B",
        "The slices to reconstruct, counted from 0 and without B. Default: all.", IndexRange.Syntax, IndexRange.Parse);

    private readonly Option<int?> _size = Flag.Count("--size", "N", "The image's width and height. Default: the number of bins.");
    private readonly Option<bool> _transpose = Flag.Switch(
        "--transpose", "The input is [bin, view], as from scikit-image or MATLAB.");

    public GeometryOptions Geometry { get; } = new();

    public IEnumerable<Option> All => [.. Geometry.All, _views, _slices, _size, _transpose];

    public Scan Describe(ParseResult arguments, InputFile file, Terminal terminal)
    {
        var sinograms = new Sinograms(file, arguments.GetValue(_transpose));
        int[] views = arguments.GetValue(_views).GetValueOrDefault().Resolve(sinograms.Views, _views.Name);
        int[] slices = arguments.GetValue(_slices).GetValueOrDefault().Resolve(sinograms.Slices, _slices.Name);
        Angles all = AnglesOfAllViews(arguments, file, sinograms);
        Angles chosen = Angles.FromRadians([.. views.Select(view => all.Radians[view])]);
        ScanGeometry geometry = Geometry.Create(arguments, chosen, sinograms.Bins, terminal);
        int size = arguments.GetValue(_size) ?? geometry.Bins;

        if (sinograms.AreRawCounts && !Geometry.HasCenter(arguments))
        {
            terminal.Warn($"The axis is assumed at the middle, bin {geometry.Center}. If edges look doubled, give --center.");
        }

        if (file.ExpectsFlats && !sinograms.AreRawCounts)
        {
            terminal.Warn("The file has no flat fields, so its values are taken as line integrals, not as counts.");
        }

        return new Scan(sinograms, views, slices, geometry, new ImageGrid(size, size, Geometry.PixelSize(arguments)));
    }

    private Angles AnglesOfAllViews(ParseResult arguments, InputFile file, Sinograms sinograms)
    {
        Angles angles = Geometry.ReadAngles(arguments) ?? (file.ReadDegrees is { } read ? Angles.FromDegrees(read()) : null)
            ?? throw new ArgumentException(
                $"{file.Data.Name} holds no angles; give those of its {sinograms.Views} views with --angles.");
        if (angles.Count == sinograms.Views)
        {
            return angles;
        }

        string fix = angles.Count == sinograms.Bins
            ? $"It would fit {(arguments.GetValue(_transpose) ? "without" : "with")} --transpose."
            : "Give --angles for every view in the file; a range leaves out its end.";
        throw new ArgumentException($"{file.Data.Name} is {file.Data.ShapeText}, which is {sinograms.Views} views of "
            + $"{sinograms.Bins} bins, but there are {angles.Count} angles. {fix}");
    }
}
