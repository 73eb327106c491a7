using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Tomolet.IO;

/// <summary>What a folder of slices is made from. Runs with equal manifests write equal bytes, so they may share one.</summary>
/// <param name="Slices">The input's slices that the folder is to hold, in rising order.</param>
/// <param name="Recipe">The input's identity, and every setting that affects the result.</param>
internal sealed record Manifest(int[] Slices, JsonObject Recipe)
{
    public const string FileName = "tomolet.json";

    private const int Version = 1, MostBytes = 64 << 20;

    /// <summary>The manifest at a path, or null if there is none.</summary>
    public static Manifest? Read(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        const string Damaged = "this is not a manifest that Tomolet wrote, or it is damaged; choose another folder";
        try
        {
            JsonNode? json = new FileInfo(path).Length > MostBytes ? null : JsonNode.Parse(File.ReadAllText(path));
            Expand(json);
            return ((int?)json?["version"], json?["slices"], json?["recipe"]) switch
            {
                ( > Version and var version, _, _) => throw BadFile.Because(
                    path, $"it has version {version}, but this Tomolet reads up to {Version}; upgrade, or choose another folder"),
                (Version, JsonArray { Count: > 0 } slices, JsonObject recipe) =>
                    new Manifest([.. slices.Select(slice => (int?)slice ?? throw BadFile.Because(path, Damaged))], recipe),
                _ => throw BadFile.Because(path, Damaged),
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw BadFile.Because(path, Damaged, error);
        }
    }

    public void Write(Stream stream)
    {
        var json = new JsonObject
        {
            ["version"] = Version,
            ["recipe"] = Recipe.DeepClone(),
            ["slices"] = new JsonArray([.. Slices.Select(slice => (JsonNode)slice)]),
        };
        stream.Write(Encoding.UTF8.GetBytes(json.ToString() + "\n"));
    }

    /// <summary>The first thing that is otherwise here than in an earlier manifest, in words; null if there is none.</summary>
    public string? DifferenceFrom(Manifest earlier) => Slices.SequenceEqual(earlier.Slices)
        ? Differences("", earlier.Recipe, Recipe).FirstOrDefault()
        : $"the choice of slices was {earlier.Describe()} and is now {Describe()}";

    /// <summary>
    /// Objects throw on a repeated name only when they are first read. The parser's own check would load OpenSSL, and abort a
    /// standalone binary on a system without it.
    /// </summary>
    private static void Expand(JsonNode? node)
    {
        foreach (JsonNode? child in (node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? [])
        {
            Expand(child);
        }
    }

    private string Describe() => $"{Slices.Length} from {Slices[0]} to {Slices[^1]}";

    private static IEnumerable<string> Differences(string name, JsonNode? before, JsonNode? now)
    {
        if (before is JsonObject first && now is JsonObject second)
        {
            return second.Concat(first).Select(field => field.Key).Distinct()
                .SelectMany(key => Differences(name.Length == 0 ? key : $"{name}.{key}", first[key], second[key]));
        }

        string was = before?.ToJsonString() ?? "not set", isNow = now?.ToJsonString() ?? "not set";
        return was == isNow ? [] : [$"{name} was {was} and is now {isNow}"];
    }
}
