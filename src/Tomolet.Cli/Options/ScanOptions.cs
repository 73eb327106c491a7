using System.CommandLine;
using Tomolet.IO;

namespace Tomolet.Cli;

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

    private readonly Option<string?> _mask = Flag.Text(
        "--mask", "FILE", "An array laid out like one sinogram of the input, nonzero where a value was measured.");

    private readonly InputOptions _reading = new();
    private readonly PreprocessingOptions _preprocessing = new();
    private InputFile? _opened;

    public Argument<string> Input { get; } = new("INPUT")
    {
        Description = "A sinogram [view, bin] or a stack of projections [view, slice, bin]: "
            + $"a folder or quoted pattern of TIFF files, or {FileFormat.ReadableExtensions}.",
    };

    public GeometryOptions Geometry { get; } = new();

    public IEnumerable<Option> All =>
        [.. Geometry.All, _views, _slices, _size, _transpose, _mask, .. _reading.All, .. _preprocessing.All];

    /// <summary>The files that the scan is read from, which no output may replace.</summary>
    public string?[] Paths(ParseResult arguments) =>
        [arguments.GetValue(Input), Geometry.AnglesPath(arguments), arguments.GetValue(_mask),
            .. _preprocessing.Paths(arguments), .. _opened?.Paths ?? []];

    public InputFile Open(ParseResult arguments) => _opened = _reading.Open(arguments, arguments.GetRequiredValue(Input));

    public Scan Describe(ParseResult arguments, InputFile file, Terminal terminal, CancellationToken cancellation)
    {
        var sinograms = _preprocessing.Normalise(arguments, file, arguments.GetValue(_transpose));
        int[] views = arguments.GetValue(_views).GetValueOrDefault().Resolve(sinograms.Views, _views.Name);
        int[] slices = arguments.GetValue(_slices).GetValueOrDefault().Resolve(sinograms.Slices, _slices.Name);
        Angles all = AnglesOfAllViews(arguments, file, sinograms);
        Angles chosen = Angles.FromRadians([.. views.Select(view => all.Radians[view])]);
        GeometryOptions.WarnOfUnit(all, terminal);
        ScanGeometry geometry = Geometry.Create(arguments, Geometry.Outline(arguments, chosen, file.Scanner), sinograms.Bins);
        if (file.ExpectsFlats && !sinograms.AreRawCounts && !sinograms.AreTransmission)
        {
            terminal.Warn("The file has no flat fields, so its values are taken as line integrals, not as counts.");
        }

        bool[] measured = ReadMask(arguments, sinograms, views);
        PipelineSteps steps = _preprocessing.Steps(arguments);
        var pipeline = new Pipeline(sinograms, views, measured, steps);
        var calibration = new Calibration(pipeline, slices, terminal, cancellation);
        if (Geometry.FindsCenter(arguments, byDefault: sinograms.AreRawCounts))
        {
            geometry = calibration.FindCenter(geometry);
        }

        if (_preprocessing.EstimatesHardening(arguments))
        {
            pipeline =
                new Pipeline(sinograms, views, measured, steps with { BeamHardening = calibration.FindHardening(geometry) });
        }

        int size = arguments.GetValue(_size) ?? geometry.Bins / steps.Binning;
        double pixel =
            Geometry.PixelSize(arguments) ?? steps.Binning * Geometry.NaturalPixelSize(arguments, geometry, file.Scanner);
        return new Scan(sinograms, views, slices, geometry, new ImageGrid(size, size, pixel), pipeline);
    }

    private bool[] ReadMask(ParseResult arguments, Sinograms sinograms, int[] views)
    {
        if (arguments.GetValue(_mask) is not { } path)
        {
            return [];
        }

        using InputFile file = FileFormat.Open(path);
        bool transposed = arguments.GetValue(_transpose);
        int[] shape = transposed ? [sinograms.Bins, sinograms.Views] : [sinograms.Views, sinograms.Bins];
        if (!file.Data.Shape.SequenceEqual(shape))
        {
            throw new ArgumentException($"The mask {path} is {file.Data.ShapeText}, but a sinogram of the input is "
                + $"{shape[0]} × {shape[1]}; give one value for each bin of every view in the file.");
        }

        var values = new float[views.Length * sinograms.Bins];
        new Sinograms(file, transposed).Read(0, views, values);
        bool[] measured = Array.ConvertAll(values, value => value != 0);
        return measured.Contains(true)
            ? measured
            : throw new ArgumentException($"The mask {path} is zero in all the chosen views; nonzero marks what was measured.");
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
