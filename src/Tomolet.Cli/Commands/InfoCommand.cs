using System.CommandLine;
using System.Text.Json.Nodes;
using Tomolet.IO;

namespace Tomolet.Cli;

internal sealed class InfoCommand : Verb
{
    private readonly Argument<string?> _input = new("INPUT")
    {
        Description = "The file to describe. Without it, the machine is described.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly InputOptions _reading = new();
    private readonly Option<bool> _json = Flag.Json();

    public InfoCommand()
        : base("info", "Show what a file holds: its shape, values, angles, flats and darks.")
    {
        Add(_input);
        Declare([.. _reading.All, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        Facts facts = arguments.GetValue(_input) is { } path
            ? DescribeFile(arguments, path, cancellation)
            : DescribeMachine();
        facts.Print(terminal.Results, arguments.GetValue(_json));
    }

    private static Facts DescribeMachine() => new Facts()
        .Add("vectorBits", Machine.VectorBits, "vector bits")
        .Add("fft", Flag.Spelling(Machine.DefaultFft), "FFT")
        .Add("cores", Environment.ProcessorCount, "cores");

    private Facts DescribeFile(ParseResult arguments, string path, CancellationToken cancellation)
    {
        using InputFile file = _reading.Open(arguments, path);
        ArraySource data = file.Data;
        Facts facts = new Facts()
            .Add("format", _reading.FormatOf(arguments, path)?.Name, "format")
            .Add("shape", Json.Array(data.Shape, length => length), "shape", data.ShapeText)
            .Add("type", data.ElementType, "type");
        if (data.Shape.Count >= 2)
        {
            var sinograms = new Sinograms(file, transposed: false);
            facts.Add("views", sinograms.Views, "views")
                .Add("slices", sinograms.Slices, "slices")
                .Add("bins", sinograms.Bins, "bins");
        }

        if (file.ReadDegrees?.Invoke() is { } degrees)
        {
            var angles = new JsonObject
            {
                ["count"] = degrees.Length,
                ["min"] = Json.Number(degrees.Min()),
                ["max"] = Json.Number(degrees.Max()),
            };
            facts.Add("angles", angles, "angles", $"{degrees.Length}, from {degrees.Min():G6}° to {degrees.Max():G6}°");
        }

        AddLength(facts, "binSize", file.Scanner.BinSize, "bin size");
        AddLength(facts, "pixelSize", file.Scanner.PixelSize, "pixel size");
        AddLength(facts, "sourceOrigin", file.Scanner.SourceOrigin, "source to axis");
        AddLength(facts, "sourceDetector", file.Scanner.SourceDetector, "source to detector");
        if (file.ExpectsFlats)
        {
            facts.Add("flats", file.Flats?.Pages ?? 0, "flats").Add("darks", file.Darks?.Pages ?? 0, "darks");
        }

        return AddValues(facts, data, cancellation);
    }

    private static void AddLength(Facts facts, string key, Func<double>? read, string label)
    {
        if (read is not null)
        {
            facts.AddNumber(key, read(), label);
        }
    }

    private static Facts AddValues(Facts facts, ArraySource data, CancellationToken cancellation)
    {
        var page = new float[data.Rows * data.Columns];
        double least = double.NaN, most = double.NaN, sum = 0;
        long finite = 0;
        for (int index = 0; index < data.Pages; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            data.ReadPage(index, page);
            foreach (float value in page)
            {
                if (float.IsFinite(value))
                {
                    (least, most) = (double.MinNumber(least, value), double.MaxNumber(most, value));
                    sum += value;
                    finite++;
                }
            }
        }

        return facts.AddNumber("min", least, "minimum").AddNumber("max", most, "maximum").AddNumber("mean", sum / finite, "mean")
            .Add("nonFinite", (long)data.Pages * page.Length - finite, "NaN or infinite");
    }
}
