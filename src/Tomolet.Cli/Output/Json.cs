using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Tomolet.Cli;

/// <summary>The JSON that the commands write. It is built node by node, which needs no reflection.</summary>
internal static class Json
{
    /// <summary>Goes up when a field is removed or changes its meaning. Adding a field leaves it alone.</summary>
    private const int Version = 1;

    public static JsonObject Document() => new() { ["version"] = Version };

    /// <summary>JSON has no infinity or NaN, so they become null.</summary>
    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> toNode) => new([.. items.Select(toNode)]);

    public static string Format(JsonNode node)
    {
        using var bytes = new MemoryStream();
        Write(bytes, node);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    public static void Write(Stream stream, JsonNode node)
    {
        using var writer = new Utf8JsonWriter(
            stream, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        node.WriteTo(writer);
    }
}
