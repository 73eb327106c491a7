using System.CommandLine;
using System.Text.Json.Nodes;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>Lists all that decides the bytes of a volume, and nothing that does not, such as threads or shards.</summary>
internal static class RunRecipe
{
    /// <summary>
    /// Flags whose effect is recorded, so that their spelling is free. Any other is recorded as typed, which keeps a new flag
    /// from being forgotten.
    /// </summary>
    private static readonly string[] RecordedByEffect =
    [
        "--angles", "--views", "--slices", "--size", "--pixel-size", "--bin-size", "--center", "--source-origin",
        "--source-detector", "--detector", "--mask", "--flats", "--darks", "--outliers", "--rings", "--beam-hardening",
        "--binning", "--pad", "--method", "--preset", "--strength", "--filter", "--alpha", "--beta", "--mu", "--iterations",
        "--lower", "--upper", "--support", "--material", "--threads", "--fft",
    ];

    /// <param name="run">The run, which need not have results yet.</param>
    /// <param name="files">The files that hold the projections, flats and darks.</param>
    /// <param name="arguments">The command line.</param>
    /// <param name="flags">Those of its flags that describe the input, the method or the result.</param>
    public static Manifest Describe(RunReport run, IEnumerable<string> files, ParseResult arguments, IEnumerable<Option> flags)
    {
        (Scan scan, ReconstructionOptions options) = (run.Scan, run.Options);
        var recipe = new JsonObject { ["input"] = InputIdentity.OfFiles(files) };
        run.AddSettings(recipe);
        recipe["chosenViews"] = InputIdentity.OfValues<int>(scan.Views);
        recipe["angles"] = InputIdentity.OfValues<double>(scan.Scanner.Angles.Radians.ToArray());
        recipe["mask"] = InputIdentity.OfValues<bool>(scan.Pipeline.MeasuredInFile);
        recipe["support"] = InputIdentity.OfValues(options.Support.Span);
        (recipe["alpha"], recipe["beta"], recipe["mu"]) = (options.Alpha, options.Beta, options.Mu);
        recipe["iterations"] = options.MaxIterations;
        foreach (Option flag in flags.ExceptBy(RecordedByEffect, flag => flag.Name))
        {
            if (arguments.GetResult(flag) is { Implicit: false } given)
            {
                recipe[flag.Name] = given.Tokens is [var token] ? token.Value : true;
            }
        }

        recipe["fft"] = Flag.Spelling(run.Fft);
        recipe["vectorBits"] = Machine.VectorBits;
        recipe["tomolet"] = typeof(RunRecipe).Assembly.GetName().Version?.ToString(3);
        return new Manifest(scan.Slices, recipe);
    }
}
