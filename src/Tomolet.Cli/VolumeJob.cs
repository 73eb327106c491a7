using System.Numerics.Tensors;
using Tomolet.IO;
using Tomolet.Metrics;

namespace Tomolet.Cli;

/// <summary>Reads, solves and writes the slices of a scan in turn, on one plan and with one slice in memory.</summary>
internal sealed class VolumeJob : IDisposable
{
    private readonly Scan _scan;
    private readonly Terminal _terminal;
    private readonly List<(int Step, double Change)> _changes = [];
    private int _done;

    public VolumeJob(Scan scan, ReconstructionOptions options, Terminal terminal)
    {
        (_scan, _terminal) = (scan, terminal);
        Solver = new Reconstructor(scan.Geometry, scan.Grid, options with { Progress = Follow });
    }

    public Reconstructor Solver { get; }

    /// <summary>The place among the chosen slices of the one to keep as <see cref="Trace"/>, if any.</summary>
    public int? Traced { get; init; }

    /// <summary>Whether each slice is written as a binary image.</summary>
    public bool Segments { get; init; }

    public SliceTrace? Trace { get; private set; }

    public ReconstructionResult[] Run(OutputFile output, CancellationToken cancellation)
    {
        var results = new ReconstructionResult[_scan.Slices.Length];
        long repaired = _terminal.WithProgress("Reconstructing", () => SolveAll(output, results, cancellation));
        _scan.WarnOfData(repaired, results.Length, _terminal);
        return results;
    }

    public void Dispose() => Solver.Dispose();

    private void Follow(in ReconstructionProgress progress)
    {
        _terminal.ShowProgress((_done + progress.Fraction) / _scan.Slices.Length);
        if (_done == Traced)
        {
            _changes.Add((progress.Step, progress.Change));
        }
    }

    private long SolveAll(OutputFile output, ReconstructionResult[] results, CancellationToken cancellation)
    {
        float[] sinogram = new float[_scan.Geometry.Length], image = new float[_scan.Grid.Length];
        long repaired = 0;
        for (_done = 0; _done < results.Length; _done++)
        {
            int slice = _scan.Slices[_done];
            repaired += _scan.Read(slice, sinogram);
            results[_done] = Solver.Reconstruct(sinogram, image, cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (!TensorPrimitives.IsFiniteAll<float>(image))
            {
                throw new ArgumentException(
                    $"Slice {slice} overflowed single precision; rescale the data, the weights or the unit of length.");
            }

            if (_done == Traced)
            {
                Trace = new SliceTrace(slice, [.. sinogram], [.. image], results[_done], _changes);
            }

            float[] result = _scan.Crop(image);
            if (Segments)
            {
                Segmentation.Binarise(result, Segmentation.OtsuThreshold(result));
            }

            output.Write(result);
            _terminal.ShowProgress((_done + 1.0) / results.Length);
        }

        return repaired;
    }
}
