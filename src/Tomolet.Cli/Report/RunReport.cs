using System.Text.Json;
using System.Text.Json.Nodes;
using Tomolet.Solvers;

namespace Tomolet.Cli;

/// <summary>What a run of <c>reconstruct</c> did: enough to judge it, and to repeat it.</summary>
internal sealed record RunReport(
    string Input, string Output, Scan Scan, ReconstructionOptions Options, int Threads, FftBackend Fft, TimeSpan Setup)
{
    /// <summary>The slices that this process solved: fewer than the scan's for a shard or a resumed run.</summary>
    public int[] Slices { get; init; } = [];

    public ReconstructionResult[] Results { get; init; } = [];

    /// <summary>The wall time of all that depends on the data, from calibration to the last slice written.</summary>
    public double SolveSeconds { get; init; }

    /// <summary>The slices that were solved at once.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>The first slice that took iterations, if any did; an empty one says nothing of the volume's weights.</summary>
    public (int Slice, ReconstructionResult Result) Typical =>
        Slices.Zip(Results).MaxBy(slice => slice.Second.Iterations > 0);

    public JsonObject ToJson(IEnumerable<string> warnings)
    {
        JsonObject json = Json.Document();
        json["input"] = Input;
        json["output"] = Output;
        AddSettings(json);
        AddResult(json, Typical.Result);
        json["threads"] = Threads;
        json["workers"] = Workers;
        json["vectorBits"] = Machine.VectorBits;
        json["fft"] = Flag.Spelling(Fft);
        json["warnings"] = Json.Array(warnings, warning => warning);
        json["setupSeconds"] = Setup.TotalSeconds;
        json["solveSeconds"] = SolveSeconds;
        json["stageSeconds"] = Stages().ToJson();
        json["slices"] = Json.Array(
            Slices.Zip(Results), slice => AddResult(new() { ["index"] = slice.First }, slice.Second));
        return json;
    }

    /// <summary>Adds the method, geometry, preprocessing and priors, which are known before the run starts.</summary>
    public void AddSettings(JsonObject json)
    {
        json["method"] = Flag.Spelling(Options.Method);
        json["settings"] = Settings().ToJson();
        json["views"] = Scan.Scanner.Views;
        json["bins"] = Scan.Scanner.Bins;
        json["binSize"] = Scan.Scanner.BinSize;
        json["center"] = Scan.Scanner.Center;
        json["size"] = Scan.Output.Width;
        json["pixelSize"] = Scan.Output.PixelSize;
        json["geometry"] = Scan.Scanner is FanGeometry ? "fan" : "parallel";
        if (Scan.Scanner is FanGeometry fan)
        {
            (json["sourceOrigin"], json["sourceDetector"]) = (fan.SourceOrigin, fan.SourceDetector);
            json["detector"] = Flag.Spelling(fan.Detector);
        }

        PipelineSteps steps = Scan.Pipeline.Steps;
        json["preprocessing"] = new JsonObject
        {
            ["outliers"] = steps.Outliers,
            ["rings"] = steps.Rings,
            ["beamHardening"] = steps.BeamHardening,
            ["binning"] = steps.Binning,
            ["pad"] = steps.Pad,
        };
        json["priors"] = new JsonObject
        {
            ["lower"] = Json.Number(new Recipe(Options).LowerBound),
            ["upper"] = Options.UpperBound,
            ["support"] = !Options.Support.IsEmpty,
            ["unseenEdgeWeight"] = Options.UnseenEdgeWeight ?? 1,
            ["material"] = Scan.Pipeline.Material is not { } material ? null : new JsonObject
            {
                ["attenuation"] = material.Attenuation,
                ["beamHardening"] = material.BeamHardening,
                ["airOffset"] = material.AirOffset,
            },
        };
    }

    /// <summary>Where the solves' time went, summed over workers.</summary>
    public Facts Stages()
    {
        var facts = new Facts();
        foreach (Stage stage in Enum.GetValues<Stage>())
        {
            double seconds = Results.Sum(result => result.TimeIn(stage).TotalSeconds);
            string key = JsonNamingPolicy.CamelCase.ConvertName(stage.ToString());
            facts.AddNumber(key, seconds, $"time in {Flag.Spelling(stage)}", "F3", " s");
        }

        return facts;
    }

    /// <summary>The method's settings with the preset's defaults filled in, without those that it does not have.</summary>
    public Facts Settings()
    {
        var facts = new Facts();
        var recipe = new Recipe(Options);
        if (Options.Method == Method.Fbp)
        {
            return facts.Add("filter", Flag.Spelling(Options.Filter), "filter");
        }

        facts.Add("preset", Flag.Spelling(Options.Preset), "preset")
            .AddNumber("strength", Options.Strength, "strength")
            .Add("noise", Flag.Spelling(recipe.WeighsNoise ? NoiseModel.Poisson : NoiseModel.Uniform), "noise model")
            .AddNumber("tolerance", recipe.Main.Tolerance, "tolerance");
        if (Options.Method is Method.Complementary or Method.BackwardBackward)
        {
            facts.Add("outerSteps", recipe.OuterSteps, "outer steps").AddNumber("betaRatio", recipe.BetaRatio, "β ratio");
        }

        if (recipe.UsesTv)
        {
            facts.Add("reweightings", recipe.Reweightings, "reweightings");
        }

        return recipe.UsesCurvelets ? FrameOptions.Describe(recipe.Curvelets, Scan.Tile(recipe.Curvelets).Scales, facts) : facts;
    }

    /// <summary>One line on an iterative solve: its weights, the noise, and why it stopped.</summary>
    public string Summarise(ReconstructionResult result)
    {
        if (result.StopReason == StopReason.Direct)
        {
            return "the sinogram is zero, so there was nothing to solve.";
        }

        var recipe = new Recipe(Options);
        string alpha = recipe.UsesCurvelets ? $"alpha {result.Weights.Alpha:G4}, " : "";
        string beta = recipe.UsesTv ? $"beta {result.Weights.Beta:G4}, " : "";
        string mu = result.Weights.Mu > 0 ? $"mu {result.Weights.Mu:G4}, " : "";
        string end = result.StopReason == StopReason.Converged ? "converged" : "reached the iteration limit";
        return $"{alpha}{beta}{mu}noise level {result.NoiseLevel:G3}; {end} after {result.Iterations} iterations.";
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
