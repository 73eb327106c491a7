using System.CommandLine;
using System.Diagnostics;
using Tomolet.IO;

namespace Tomolet.Cli;

internal sealed class ReconstructCommand : Verb
{
    private readonly Argument<string> _input = new("INPUT")
    {
        Description = $"A sinogram [view, bin] or a stack of projections [view, slice, bin]: {FileFormat.ReadableExtensions}.",
    };

    private readonly OutputOptions _output = new();
    private readonly ScanOptions _scan = new();
    private readonly MethodOptions _method = new();
    private readonly Option<string?> _report = Flag.Text(
        "--report", "FILE.json", "Also write the settings, weights and times of the run.");

    public ReconstructCommand()
        : base("reconstruct", "Reconstruct an image from a sinogram, or a volume from a stack of projections.")
    {
        Add(_input);
        Declare([.. _output.All, .. _scan.All, .. _method.All, _report]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string input = arguments.GetRequiredValue(_input), target = _output.Target(arguments);
        using InputFile file = FileFormat.Open(input);
        Scan scan = _scan.Describe(arguments, file, terminal);
        ReconstructionOptions options = _method.Read(arguments, terminal);

        string?[] inputs = [input, _scan.Geometry.AnglesPath(arguments)];
        var shape = new VolumeShape(scan.Slices.Length, scan.Grid.Height, scan.Grid.Width);
        using OutputFile output = _output.Create(arguments, shape, inputs);
        using AtomicFile? reportFile = ReportPath(arguments) is { } path ? _output.CreateBeside(arguments, path, inputs) : null;

        long start = Stopwatch.GetTimestamp();
        using var job = new VolumeJob(scan, options, terminal);
        TimeSpan setup = Stopwatch.GetElapsedTime(start);
        ReconstructionResult[] results = job.Run(output, cancellation);
        var report = new RunReport(input, target, scan, options.Method, job.Solver.Threads, job.Solver.Fft, setup, results);

        output.Commit();
        if (reportFile is not null)
        {
            Json.Write(reportFile.Stream, report.ToJson(terminal.Warnings));
            reportFile.Commit();
        }

        string method = Flag.Spelling(options.Method);
        terminal.Results.WriteLine(
            $"Wrote {target}: {shape}, {method} from {scan.Views.Length} views in {report.SolveSeconds:F2} s.");
    }

    private string? ReportPath(ParseResult arguments)
    {
        string? path = arguments.GetValue(_report);
        return path is null || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? path
            : throw new ArgumentException($"--report takes a name that ends in .json, not '{path}'.");
    }
}
