using System.Text.Json.Nodes;

namespace Tomolet.Cli;

/// <summary>What a run of <c>reconstruct</c> did: enough to judge it, and to repeat it.</summary>
internal sealed record RunReport(
    string Input, string Output, Scan Scan, Method Method, int Threads,
    FftBackend Fft, TimeSpan Setup, ReconstructionResult[] Results)
{
    public double SolveSeconds => Results.Sum(result => result.Elapsed.TotalSeconds);

    public JsonObject ToJson(IEnumerable<string> warnings)
    {
        JsonObject json = Json.Document();
        json["input"] = Input;
        json["output"] = Output;
        json["method"] = Flag.Spelling(Method);
        json["views"] = Scan.Geometry.Views;
        json["bins"] = Scan.Geometry.Bins;
        json["binSize"] = Scan.Geometry.BinSize;
        json["center"] = Scan.Geometry.Center;
        json["size"] = Scan.Grid.Width;
        json["pixelSize"] = Scan.Grid.PixelSize;
        AddResult(json, Results[0]);
        json["threads"] = Threads;
        json["vectorBits"] = Machine.VectorBits;
        json["fft"] = Flag.Spelling(Fft);
        json["warnings"] = Json.Array(warnings, warning => warning);
        json["setupSeconds"] = Setup.TotalSeconds;
        json["solveSeconds"] = SolveSeconds;
        json["slices"] = Json.Array(
            Scan.Slices.Zip(Results), slice => AddResult(new() { ["index"] = slice.First }, slice.Second));
        return json;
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
        json["iterations"] = result.Iterations;
        json["stopReason"] = Flag.Spelling(result.StopReason);
        return json;
    }
}
