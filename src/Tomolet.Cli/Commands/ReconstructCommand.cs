using System.CommandLine;
using System.Text;
using Tomolet.IO;

namespace Tomolet.Cli;

internal sealed class ReconstructCommand : Verb
{
    private readonly OutputFlags _output =
        new($"The file to write: {VolumeWriter.WritableExtensions}; or a folder, ending in /, for one TIFF a slice.");
    private readonly VolumeFlags _volume = new();
    private readonly ScanFlags _scan = new();
    private readonly Option<bool> _segment =
        Flag.Switch("--segment", "Write 1 for object and 0 for air, split by Otsu's method.");
    private readonly Option<string?> _report = Flag.Text(
        "--report", "FILE.json|FILE.html", "Also write the settings, weights and times of the run; as a page, with pictures.");
    private readonly Option<bool> _json = Flag.Switch("--json", "Print the report as JSON, in place of the summary.");

    public ReconstructCommand()
        : base("reconstruct", "Reconstruct an image from a sinogram, or a volume from a stack of projections.")
    {
        Add(_scan.Input);
        Declare([.. _output.All, .. _volume.All, .. _scan.All, _segment, _report, _json]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string input = arguments.GetRequiredValue(_scan.Input), target = _output.Target(arguments);
        bool toFolder = Path.EndsInDirectorySeparator(target);
        var (existing, shard) = _volume.Read(arguments, toFolder, _output.Overwrites(arguments));
        if (shard?.Warning is { } warning)
        {
            terminal.Warn(warning);
        }

        string? reportPath = ReportPath(arguments, toFolder ? target : null, shard);
        using ScanFile file = _scan.Open(arguments);
        ScanOptions options = _scan.Read(arguments, file, terminal) with
        {
            Segment = arguments.GetValue(_segment),
            Trace = IsPage(reportPath),
        };
        if (existing == ExistingSlices.Keep)
        {
            options = options with { SlabSize = options.SlabSize ?? SliceFolder.ReadSlabSize(target) };
        }

        var scan = ScanPipeline.Calibrate(file, shard?.Limit(options) ?? ScanFlags.InFreeMemory(options), cancellation);
        ReleaseGarbage();

        string[] inputs = _scan.Paths(arguments, file);
        int[]? share = shard?.Count > 1 ? TakeShare(shard.Value, scan, terminal) : null;
        VolumeShape shape = VolumeWriter.ShapeOf(scan);
        SliceFolder? folder = null;
        if (toFolder)
        {
            OutputGuard.ClaimFolder(target, inputs);
            folder = SliceFolder.Open(target, scan, existing, share);
        }

        int pending = folder?.Pending.Count ?? shape.Slices;
        using VolumeWriter? volume = toFolder ? null : _output.Create(arguments, shape, inputs);
        using AtomicFile? reportFile = reportPath is null || pending == 0
            ? null
            : OutputFlags.CreateBeside(reportPath, inputs, overwrite: existing != ExistingSlices.Refuse);
        IVolumeSink files = folder ?? (IVolumeSink)volume!;
        VolumePreview? preview = options.Trace && (pending > 1 || scan.SlabSize is not null) ? new(files, scan) : null;
        var sink = new TidySink(preview ?? files);
        ScanReport run = terminal.WithProgress("Reconstructing", () => scan.Run(sink, cancellation));
        var report = new RunReport(input, target, scan, run) { Preview = preview };
        if (pending == 0)
        {
            int own = share?.Length ?? shape.Slices;
            terminal.Results.WriteLine(arguments.GetValue(_json)
                ? Json.Format(report.ToJson(terminal.Warnings))
                : $"Nothing to do: {target} lacks none of the {own} slices of this run.");
            return;
        }

        if (reportFile is not null)
        {
            WriteReport(reportFile, report, terminal, cancellation);
        }

        if (arguments.GetValue(_json))
        {
            terminal.Results.WriteLine(Json.Format(report.ToJson(terminal.Warnings)));
            return;
        }

        Summarise(report, pending == shape.Slices ? $"{shape}" : $"{pending} slices of {shape}", terminal.Results);
    }

    /// <summary>Plans take native memory and make no garbage, so what calibration left would stay for the whole run.</summary>
    private static void ReleaseGarbage()
    {
        const long Worthwhile = 32 << 20;
        if (GC.GetTotalMemory(forceFullCollection: false) > Worthwhile)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private static int[] TakeShare(Shard shard, ScanPipeline scan, Terminal terminal)
    {
        int[] share = shard.Take([.. scan.Slices], scan.SlabSize ?? 1);
        if (share is [] && scan.SlabSize > 1)
        {
            terminal.Warn($"Slabs of {scan.SlabSize} slices are too few for {shard.Count} processes; give a smaller --slab.");
        }

        return share;
    }

    private static void WriteReport(AtomicFile file, RunReport report, Terminal terminal, CancellationToken cancellation)
    {
        if (report.Run.Trace is { } trace)
        {
            file.Stream.Write(Encoding.UTF8.GetBytes(ReportPage.Render(report, trace, terminal.Warnings, cancellation)));
        }
        else
        {
            Json.Write(file.Stream, report.ToJson(terminal.Warnings));
        }

        file.Commit();
    }

    private static void Summarise(RunReport report, string written, TextWriter results)
    {
        (ScanPipeline scan, Method method) = (report.Scan, report.Options.Method);
        results.WriteLine($"Wrote {report.Output}: {written}, {Flag.Spelling(method)} "
            + $"from {scan.Options.Views!.Count} views in {report.Run.Solving.TotalSeconds:F2} s.");
        foreach (Finding finding in scan.Findings.Where(finding => scan.Options.Auto && !finding.IsOverruled))
        {
            results.WriteLine($"{finding.Cause} Corrected with {finding.Remedy}.");
        }

        foreach (ScanWarning open in scan.Undecided)
        {
            results.WriteLine(open.Message);
        }

        if (scan.Options.FindCenter == true)
        {
            results.WriteLine($"Centre used: bin {scan.Options.Center:F2}.");
        }

        if (scan.BeamHardening != 0)
        {
            results.WriteLine($"Beam hardening corrected with {scan.BeamHardening:G4}.");
        }

        if (scan.Material is { } material)
        {
            results.WriteLine($"Material: attenuation {material.Attenuation:G4}, beam hardening {material.BeamHardening:G4}.");
        }

        if (scan.SlabSize <= scan.Slices[^1] - scan.Slices[0])
        {
            results.WriteLine($"Solved in slabs of {scan.SlabSize} slices.");
        }

        if (method != Method.Fbp)
        {
            results.WriteLine($"{report.NameOf(report.Typical.Slice)}: {report.Summarise(report.Typical.Result)}");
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
        return folder is not null && OutputGuard.IsReservedIn(folder, path)
            ? throw new ArgumentException($"'{path}' is the folder's manifest; give --report another name.")
            : path;
    }
}
