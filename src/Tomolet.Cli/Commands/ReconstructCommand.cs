using System.CommandLine;
using System.Diagnostics;
using System.Text;
using Tomolet.IO;

namespace Tomolet.Cli;

internal sealed class ReconstructCommand : Verb
{
    private readonly OutputOptions _output =
        new($"The file to write: {FileFormat.WritableExtensions}; or a folder, ending in /, for one TIFF a slice.");
    private readonly VolumeOptions _volume = new();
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
        Declare([.. _output.All, .. _volume.All, .. _scan.All, .. _method.All, _segment, _report]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string input = arguments.GetRequiredValue(_scan.Input), target = _output.Target(arguments);
        bool toFolder = Path.EndsInDirectorySeparator(target);
        var (existing, shard) = _volume.Read(arguments, toFolder, _output.Overwrites(arguments));
        string? reportPath = ReportPath(arguments, toFolder ? target : null, shard);
        using InputFile file = _scan.Open(arguments);

        var solving = Stopwatch.StartNew();
        Scan scan = _scan.Describe(arguments, file, terminal, cancellation);
        using Sinograms sinograms = scan.Sinograms;
        int[] share = shard?.Take(scan.Slices) ?? scan.Slices;
        long memory = MemoryCheck.Available / (shard?.OnThisNode ?? 1);
        ReconstructionOptions options = Configure(arguments, scan, memory, shard, terminal, cancellation);
        solving.Stop();

        var planning = Stopwatch.StartNew();
        var staffing = Staffing.Choose(scan, options, share.Length, memory);
        using var job = new VolumeJob(scan, options, staffing, terminal)
        {
            Traces = IsPage(reportPath),
            Segments = arguments.GetValue(_segment),
        };
        var report = new RunReport(input, target, scan, options, job.Threads, job.Fft, planning.Elapsed);

        string?[] inputs = [.. _scan.Paths(arguments), _method.Priors.SupportPath(arguments)];
        ImageGrid grid = scan.Output;
        var shape = new VolumeShape(scan.Slices.Length, grid.Height, grid.Width) { PixelSize = grid.PixelSize };
        SliceFolder? folder = null;
        if (toFolder)
        {
            OutputOptions.ClaimFolder(target, inputs);
            Manifest manifest = RunRecipe.Describe(report, file.Paths, arguments, [.. _scan.All, .. _method.All, _segment]);
            folder = new SliceFolder(target, manifest, shape, share, existing, isShard: shard?.Count > 1);
        }

        int[] slices = folder?.Pending ?? share;
        using OutputFile? output = toFolder ? null : _output.Create(arguments, shape, inputs);
        using AtomicFile? reportFile = reportPath is null || slices.Length == 0
            ? null
            : OutputOptions.CreateBeside(reportPath, inputs, overwrite: existing != ExistingSlices.Refuse);
        folder?.Begin();
        if (slices.Length == 0)
        {
            terminal.Results.WriteLine($"Nothing to do: {target} lacks none of the {share.Length} slices of this run.");
            return;
        }

        solving.Start();
        var results = job.Run(slices, folder is null ? (_, image) => output!.Write(image) : folder.Write, cancellation);
        report = report with
        {
            Slices = slices,
            Results = results,
            Workers = staffing.Workers,
            SolveSeconds = solving.Elapsed.TotalSeconds,
        };
        output?.Commit();
        folder?.Verify();
        if (reportFile is not null)
        {
            WriteReport(reportFile, report, job.Trace, terminal, cancellation);
        }

        Summarise(arguments, report, shape, terminal);
    }

    private static void WriteReport(
        AtomicFile file, RunReport report, SliceTrace? trace, Terminal terminal, CancellationToken cancellation)
    {
        if (trace is null)
        {
            Json.Write(file.Stream, report.ToJson(terminal.Warnings));
        }
        else
        {
            file.Stream.Write(Encoding.UTF8.GetBytes(ReportPage.Render(report, trace, terminal.Warnings, cancellation)));
        }

        file.Commit();
    }

    /// <summary>Reads the method's flags, and limits the threads to this process's part of the machine.</summary>
    private ReconstructionOptions Configure(
        ParseResult arguments, Scan scan, long memory, Shard? shard, Terminal terminal, CancellationToken cancellation)
    {
        // Priors take a byte for each pixel while they are read, before the whole need is known.
        MemoryCheck.Require(scan.Grid.Length, "lower --size", memory);
        ReconstructionOptions options = _method.Read(arguments, scan, terminal, cancellation);
        if (shard is { OnThisNode: > 1 } rank && options.Execution is { Threads: 0 } execution)
        {
            int threads = rank.Threads(Shard.NodeCores(Environment.GetEnvironmentVariable), Environment.ProcessorCount);
            options = options with { Execution = execution with { Threads = threads } };
        }

        return options;
    }

    private void Summarise(ParseResult arguments, RunReport report, VolumeShape shape, Terminal terminal)
    {
        (Scan scan, Method method) = (report.Scan, report.Options.Method);
        string part = report.Slices.Length == shape.Slices ? "" : $"{report.Slices.Length} slices of ";
        terminal.Results.WriteLine($"Wrote {report.Output}: {part}{shape}, {Flag.Spelling(method)} "
            + $"from {scan.Views.Length} views in {report.SolveSeconds:F2} s.");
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
            terminal.Results.WriteLine(
                $"Material: attenuation {material.Attenuation:G4}, beam hardening {material.BeamHardening:G4}.");
        }

        if (method != Method.Fbp)
        {
            terminal.Results.WriteLine($"Slice {report.Typical.Slice}: {report.Summarise(report.Typical.Result)}");
        }
    }

    private static bool IsPage(string? path) => path?.EndsWith(".html", StringComparison.OrdinalIgnoreCase) ?? false;

    private string? ReportPath(ParseResult arguments, string? folder, Shard? shard)
    {
        if (arguments.GetValue(_report) is not { } path)
        {
            return null;
        }

        if (!IsPage(path) && !path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"--report takes a name that ends in .json or .html, not '{path}'.");
        }

        path = shard?.Rename(path) ?? path;
        return folder is not null && OutputOptions.IsReservedIn(folder, path)
            ? throw new ArgumentException($"'{path}' is the folder's manifest; give --report another name.")
            : path;
    }
}
