using System.Text.Json.Nodes;

namespace Tomolet.Cli;

/// <summary>A scan's findings, as the reports list them.</summary>
internal static class FindingList
{
    public static string Confidence(Finding finding) => finding.IsCertain ? "certain" : "likely";

    public static JsonArray ToJson(IEnumerable<Finding> findings, bool areApplied) =>
        Json.Array(findings, finding => ToJson(finding, areApplied));

    public static JsonArray ToJson(IEnumerable<ScanWarning> undecided) =>
        Json.Array(undecided, open => new JsonObject { ["kind"] = open.Kind, ["message"] = open.Message });

    private static JsonObject ToJson(Finding finding, bool areApplied) => new()
    {
        ["kind"] = finding.Kind,
        ["size"] = Json.Number(finding.Size),
        ["unit"] = finding.Unit,
        ["uncertainty"] = Json.Number(finding.Uncertainty ?? double.NaN),
        ["confidence"] = Confidence(finding),
        ["message"] = finding.Cause,
        ["remedy"] = finding.Remedy,
        ["overruled"] = finding.IsOverruled,
        ["applied"] = areApplied && !finding.IsOverruled,
    };

    public static string ToHtml(IReadOnlyList<Finding> findings, bool areApplied) => findings.Count == 0 ? "" :
        "<aside><h2>Findings</h2><ul>" + string.Concat(findings.Select(finding =>
            $"<li><b>{Html.Text(finding.Kind)}</b> ({Confidence(finding)}): {Html.Text(finding.Cause)} "
            + $"{(areApplied && !finding.IsOverruled ? "Corrected with" : "Not corrected; the remedy is")} "
            + $"<code>{Html.Text(finding.Remedy)}</code>.</li>"))
        + "</ul></aside>";
}
