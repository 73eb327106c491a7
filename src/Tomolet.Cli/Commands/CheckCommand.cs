using System.CommandLine;
using System.Text.Json.Nodes;
using Tomolet.IO;

namespace Tomolet.Cli;

internal sealed class CheckCommand : Verb
{
    private readonly ScanFlags _scan = new();
    private readonly Option<bool> _json = Flag.Json();

    public CheckCommand()
        : base("check", "Say what is wrong with a scan, and which flags of reconstruct correct it.")
    {
        Add(_scan.Input);
        Declare([.. _scan.All, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        using ScanFile file = _scan.Open(arguments);
        var check = ScanCheck.Run(file, _scan.Read(arguments, file, terminal), cancellation);
        string remedy = string.Join(' ', check.Findings.Where(finding => !finding.IsOverruled).Select(finding => finding.Remedy));
        if (!arguments.GetValue(_json))
        {
            Print(check, remedy, terminal.Results);
            return;
        }

        JsonObject json = Json.Document();
        json["input"] = arguments.GetRequiredValue(_scan.Input);
        json["findings"] = FindingList.ToJson(check.Findings, areApplied: false);
        json["remedy"] = remedy;
        json["center"] = check.Center?.Value;
        json["centerUncertainty"] = Json.Number(check.Center?.Uncertainty ?? double.NaN);
        json["undecided"] = FindingList.ToJson(check.Undecided);
        json["warnings"] = Json.Array(terminal.Warnings, warning => warning);
        terminal.Results.WriteLine(Json.Format(json));
    }

    private static void Print(ScanCheck check, string remedy, TextWriter results)
    {
        foreach (Finding finding in check.Findings)
        {
            results.WriteLine($"{finding.Kind} ({FindingList.Confidence(finding)}): {finding.Cause}");
            results.WriteLine(
                $"  Remedy: {finding.Remedy}{(finding.IsOverruled ? "; --auto keeps to the flag that was given" : "")}");
        }

        results.WriteLine(check.Findings.Count == 0 ? "No fault was found."
            : remedy.Length > 0 ? $"Reconstruct with --auto, or with: {remedy}"
            : "--auto would change nothing.");
        if (check.Center is { Value: { } bin, Uncertainty: var uncertainty })
        {
            results.WriteLine($"The data put the axis at bin {bin:F2} ± {uncertainty:F2}.");
        }

        foreach (ScanWarning open in check.Undecided)
        {
            results.WriteLine(open.Message);
        }
    }
}
