using System.CommandLine;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>The flags that say what is done to each sinogram before it is reconstructed.</summary>
internal sealed class PreprocessingOptions
{
    private readonly Option<string?> _flats =
        Flag.Text("--flats", "PATH", "Frames without the sample: a file, folder or pattern. The input is then counts.");
    private readonly Option<string?> _darks = Flag.Text("--darks", "PATH", "Frames with the beam off.");
    private readonly Option<bool> _log =
        Flag.Switch("--log", "The input is transmission, 1 in air: take its negative logarithm.");
    private readonly Option<bool> _outliers = Flag.Switch("--outliers", "Repair dead bins, and single values far from the rest.");
    private readonly Option<bool> _rings = Flag.Switch("--rings", "Repair dead bins, and remove the stripes that become rings.");
    private readonly Option<int?> _binning =
        Flag.Count("--binning", "N", "Average every N bins. Other flags count the file's bins.");
    private readonly Option<NumberOrAuto?> _hardening = NumberOrAuto.Option(
        "--beam-hardening", "C", "Replace each line integral p by p + C·p².", "a number such as 0.1");
    private readonly Option<bool> _pad = Flag.Switch("--pad", "Extend the views of an object that is wider than the detector.");

    public IEnumerable<Option> All => [_flats, _darks, _log, _outliers, _rings, _hardening, _binning, _pad];

    public string?[] Paths(ParseResult arguments) => [arguments.GetValue(_flats), arguments.GetValue(_darks)];

    public bool EstimatesHardening(ParseResult arguments) => arguments.GetValue(_hardening) is { IsAuto: true };

    public PipelineSteps Steps(ParseResult arguments) => new(
        arguments.GetValue(_outliers), arguments.GetValue(_rings), arguments.GetValue(_hardening)?.Value ?? 0,
        arguments.GetValue(_binning) ?? 1, arguments.GetValue(_pad));

    /// <summary>Opens the flats and darks, which then live as long as the file, and views it as line integrals.</summary>
    public Sinograms Normalise(ParseResult arguments, InputFile file, bool transposed)
    {
        file.Flats = arguments.GetValue(_flats) is { } flats ? file.OpenBeside(flats, folder => folder.Flats) : file.Flats;
        file.Darks = arguments.GetValue(_darks) is { } darks ? file.OpenBeside(darks, folder => folder.Darks) : file.Darks;
        return arguments.GetValue(_darks) is null || file.Flats is not null
            ? new Sinograms(file, transposed) { AreTransmission = arguments.GetValue(_log) }
            : throw new ArgumentException("--darks needs flat fields too; give them with --flats.");
    }
}
