using System.CommandLine;

namespace Tomolet.Cli;

/// <summary>The flags that correct what <c>check</c> finds, and the one that applies them all.</summary>
internal sealed class RemedyFlags
{
    private readonly Option<bool> _auto =
        Flag.Switch("--auto", "Check the scan, and correct what is found. A flag that is given wins.");
    private readonly Option<bool> _noChecks = Flag.Switch("--no-checks", "Leave out the quick checks that warn of faults.");
    private readonly Option<bool> _clockwise = Flag.Switch("--clockwise", "The scan turned the other way: negate its angles.");
    private readonly Option<bool> _cleanFlats =
        Flag.Switch("--clean-flats", "Average flats and darks without unlit frames and zingers.");
    private readonly Option<bool> _drift =
        Flag.Switch("--drift", "Follow a beam that fades or flickers, by the air at the detector's ends.");
    private readonly Option<double?> _starved = Flag.Positive(
        "--starved", "P", "Leave out rays whose line integral is above P, and the whole shadow of any metal.");
    private readonly Option<bool> _stripes =
        Flag.Switch("--stripes", "Remove stripes that are wide, faint or in some views only; spare what lies on the axis.");

    public IEnumerable<Option> All => [_auto, _noChecks, _clockwise, _cleanFlats, _drift, _starved, _stripes];

    public ScanOptions Apply(ParseResult arguments, ScanOptions options) => options with
    {
        Auto = arguments.GetValue(_auto),
        SkipChecks = arguments.GetValue(_noChecks),
        Clockwise = arguments.GetValue(_clockwise),
        CleanFlats = arguments.GetValue(_cleanFlats),
        Drift = arguments.GetValue(_drift),
        StarvedAbove = arguments.GetValue(_starved),
        Stripes = arguments.GetValue(_stripes),
    };
}
