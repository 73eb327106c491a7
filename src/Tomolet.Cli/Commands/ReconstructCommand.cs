using System.CommandLine;
using System.Diagnostics;
using System.Text;
using Tomolet.IO;

namespace Tomolet.Cli;

internal sealed class ReconstructCommand : Verb
{
    private readonly OutputOptions _output = new();
    private readonly ScanOptions _scan = new();
    private readonly MethodOptions _method = new();
    private readonly Option<bool> _segment =
        Flag.Switch("--segment", "Write 1 for object and 0 for air, split by Otsu's method.");
    private readonly Option<string?> _report = Flag.Text(
        "--report", "FILE.json|FILE.html", "Also write the settings, weights and times of the run; as a page, with pictures.");

    public ReconstructCommand()
        : base("reconstruct", "Reconstruct an image from a sinogram, or a volume from a stack of projections.")
    {
        Add(_scan.Input);
        Declare([.. _output.All, .. _scan.All, .. _method.All, _segment, _report]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string input = arguments.GetRequiredValue(_scan.Input), target = _output.Target(arguments);
        using InputFile file = _scan.Open(arguments);
        Scan scan = _scan.Describe(arguments, file, terminal);
        ReconstructionOptions options = _method.Read(arguments, scan, terminal);

        string?[] inputs = [.. _scan.Paths(arguments), _method.Priors.SupportPath(arguments)];
        var shape = new VolumeShape(scan.Slices.Length, scan.Output.Height, scan.Output.Width);
        using OutputFile output = _output.Create(arguments, shape, inputs);
        string? reportPath = ReportPath(arguments);
        using AtomicFile? reportFile = reportPath is null ? null : _output.CreateBeside(arguments, reportPath, inputs);

        long start = Stopwatch.GetTimestamp();
        using var job = new VolumeJob(scan, options, terminal)
        {
            Traced = IsPage(reportPath) ? scan.Slices.Length / 2 : null,
            Segments = arguments.GetValue(_segment),
        };
        TimeSpan setup = Stopwatch.GetElapsedTime(start);
        ReconstructionResult[] results = job.Run(output, cancellation);
        var report = new RunReport(input, target, scan, options, job.Solver.Threads, job.Solver.Fft, setup, results);

        output.Commit();
        if (reportFile is not null)
        {
            if (job.Trace is { } trace)
            {
                string page = ReportPage.Render(report, trace, terminal.Warnings, cancellation);
                reportFile.Stream.Write(Encoding.UTF8.GetBytes(page));
            }
            else
            {
                Json.Write(reportFile.Stream, report.ToJson(terminal.Warnings));
            }

            reportFile.Commit();
        }

        string method = Flag.Spelling(options.Method);
        terminal.Results.WriteLine(
            $"Wrote {target}: {shape}, {method} from {scan.Views.Length} views in {report.SolveSeconds:F2} s.");
        if (_scan.Geometry.FindsCenter(arguments, byDefault: scan.Sinograms.AreRawCounts))
        {
            terminal.Results.WriteLine($"Centre used: bin {scan.Scanner.Center:F2}.");
        }

        if (scan.Pipeline.Steps.BeamHardening != 0)
        {
            terminal.Results.WriteLine($"Beam hardening corrected with {scan.Pipeline.Steps.BeamHardening:G4}.");
        }

        if (scan.Pipeline.Material is { } material)
        {
            terminal.Results.WriteLine($"Material: attenuation {material.Attenuation:G4}, beam hardening {material.BeamHardening:G4}.");
        }

        if (options.Method != Method.Fbp)
        {
            terminal.Results.WriteLine($"Slice {scan.Slices[0]}: {report.Summarise(results[0])}");
        }
    }

    private static bool IsPage(string? path) => path?.EndsWith(".html", StringComparison.OrdinalIgnoreCase) ?? false;

    private string? ReportPath(ParseResult arguments)
    {
        string? path = arguments.GetValue(_report);
        return path is null || IsPage(path) || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? path
            : throw new ArgumentException($"--report takes a name that ends in .json or .html, not '{path}'.");
    }
}
