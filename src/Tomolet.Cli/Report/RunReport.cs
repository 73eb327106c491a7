using System.Text.Json;
using System.Text.Json.Nodes;

namespace Tomolet.Cli;

/// <summary>What a run of <c>reconstruct</c> did: enough to judge it, and to repeat it.</summary>
internal sealed record RunReport(string Input, string Output, ScanPipeline Scan, ScanReport Run)
{
    public ReconstructionOptions Options => Scan.Reconstruction;

    /// <summary>What a page shows of a volume; null for one slice.</summary>
    public VolumePreview? Preview { get; init; }

    /// <summary>The first slice that took iterations, if any did; an empty one says nothing of the volume's weights.</summary>
    public (int Slice, ReconstructionResult Result) Typical =>
        Run.Slices.Zip(Run.Results).MaxBy(slice => slice.Second.Iterations > 0);

    /// <summary>What the solve that gave a slice is called.</summary>
    public string NameOf(int slice) => Scan.SlabSize is null ? $"Slice {slice}"
        : Scan.SlabSize > Scan.Slices[^1] - Scan.Slices[0] ? "Volume"
        : $"The slab of slice {slice}";

    public JsonObject ToJson(IEnumerable<string> warnings)
    {
        JsonObject json = Json.Document();
        json["input"] = Input;
        json["output"] = Output;
        foreach ((string name, JsonNode? setting) in Scan.DescribeSettings())
        {
            json[name] = setting?.DeepClone();
        }

        if (Run.Slices.Count > 0)
        {
            AddResult(json, Typical.Result);
        }

        json["threads"] = Run.Threads;
        json["workers"] = Run.Workers;
        json["vectorBits"] = Machine.VectorBits;
        json["fft"] = Flag.Spelling(Scan.Fft);
        json["findings"] = FindingList.ToJson(Scan.Findings, Scan.Options.Auto);
        json["undecided"] = FindingList.ToJson(Scan.Undecided);
        json["warnings"] = Json.Array(warnings, warning => warning);
        json["setupSeconds"] = Run.Planning.TotalSeconds;
        json["solveSeconds"] = Run.Solving.TotalSeconds;
        json["stageSeconds"] = Stages().ToJson();
        json["slices"] = Json.Array(
            Run.Slices.Zip(Run.Results), slice => AddResult(new() { ["index"] = slice.First }, slice.Second));
        return json;
    }

    /// <summary>Where the solves' time went, summed over workers.</summary>
    public Facts Stages()
    {
        var facts = new Facts();
        foreach (Stage stage in Enum.GetValues<Stage>())
        {
            double seconds = Run.Results.Sum(result => result.TimeIn(stage).TotalSeconds);
            string key = JsonNamingPolicy.CamelCase.ConvertName(stage.ToString());
            facts.AddNumber(key, seconds, $"time in {Flag.Spelling(stage)}", "F3", " s");
        }

        return facts;
    }

    /// <summary>The method's settings with the preset's defaults filled in, without those that it does not have.</summary>
    public IEnumerable<(string Label, string Text)> Settings() =>
        Scan.DescribeSettings()["settings"]!.AsObject().Select(setting => (
            JsonNamingPolicy.KebabCaseLower.ConvertName(setting.Key).Replace('-', ' '),
            setting.Value!.AsValue().TryGetValue(out double number) ? $"{number:G6}" : $"{setting.Value}"));

    /// <summary>One line on an iterative solve: its weights, the noise, and why it stopped.</summary>
    public string Summarise(ReconstructionResult result)
    {
        if (result.StopReason == StopReason.Direct)
        {
            return "the sinogram is zero, so there was nothing to solve.";
        }

        string alpha = Options.UsesCurvelets() ? $"alpha {result.Weights.Alpha:G4}, " : "";
        string beta = Options.UsesTv() ? $"beta {result.Weights.Beta:G4}, " : "";
        string mu = result.Weights.Mu > 0 ? $"mu {result.Weights.Mu:G4}, " : "";
        string end = result.StopReason == StopReason.Converged ? "converged" : "reached the iteration limit";
        string prediction = result.PredictionError is { } error ? $", prediction error {100 * error:G2}%" : "";
        return $"{alpha}{beta}{mu}noise level {result.NoiseLevel:G3}{prediction}; {end} after {result.Iterations} iterations.";
    }

    private static JsonObject AddResult(JsonObject json, ReconstructionResult result)
    {
        json["weights"] = new JsonObject
        {
            ["alpha"] = Json.Number(result.Weights.Alpha),
            ["beta"] = Json.Number(result.Weights.Beta),
            ["mu"] = Json.Number(result.Weights.Mu),
        };
        json["noiseLevel"] = Json.Number(result.NoiseLevel);
        json["predictionError"] = result.PredictionError;
        json["iterations"] = result.Iterations;
        json["stopReason"] = Flag.Spelling(result.StopReason);
        return json;
    }
}
