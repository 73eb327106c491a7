using System.Text.Json.Nodes;

namespace Tomolet.Cli;

/// <summary>
/// A command's results, listed once and then printed for people or as JSON, so that the two cannot drift apart.
/// </summary>
internal sealed class Facts
{
    private readonly JsonObject _json = Json.Document();
    private readonly List<(string Label, string Text)> _lines = [];

    public IReadOnlyList<(string Label, string Text)> Lines => _lines;

    public Facts Add(string key, JsonNode? value, string label, string? text = null)
    {
        _json[key] = value;
        _lines.Add((label, text ?? value?.ToString() ?? "none"));
        return this;
    }

    public Facts AddNumber(string key, double value, string label, string format = "G6", string unit = "") =>
        Add(key, Json.Number(value), label, double.IsNaN(value) ? "undefined" : value.ToString(format, null) + unit);

    /// <summary>The facts as a part of another document, which carries the version.</summary>
    public JsonObject ToJson()
    {
        JsonObject part = _json.DeepClone().AsObject();
        part.Remove("version");
        return part;
    }

    public void Print(TextWriter writer, bool asJson)
    {
        if (asJson)
        {
            writer.WriteLine(Json.Format(_json));
            return;
        }

        int width = _lines.Max(line => line.Label.Length);
        _lines.ForEach(line => writer.WriteLine($"{line.Label.PadRight(width)}  {line.Text}"));
    }
}
