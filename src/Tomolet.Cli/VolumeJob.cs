using System.Numerics.Tensors;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>Reads, solves and writes the slices of a scan in turn, on one plan and with one slice in memory.</summary>
internal sealed class VolumeJob : IDisposable
{
    private readonly Scan _scan;
    private readonly Terminal _terminal;
    private int _done;

    public VolumeJob(Scan scan, ReconstructionOptions options, Terminal terminal)
    {
        (_scan, _terminal) = (scan, terminal);
        Solver = new Reconstructor(scan.Geometry, scan.Grid, options with
        {
            Progress = (in progress) => terminal.ShowProgress((_done + progress.Fraction) / scan.Slices.Length),
        });
    }

    public Reconstructor Solver { get; }

    public ReconstructionResult[] Run(OutputFile output, CancellationToken cancellation)
    {
        var results = new ReconstructionResult[_scan.Slices.Length];
        long repaired = _terminal.WithProgress("Reconstructing", () => SolveAll(output, results, cancellation));
        if (repaired > 0)
        {
            long total = (long)_scan.Geometry.Length * results.Length;
            _terminal.Warn($"{repaired} of {total} counts were zero or negative after dark subtraction, or had such a flat; "
                + "they were interpolated from neighbouring bins.");
        }

        return results;
    }

    public void Dispose() => Solver.Dispose();

    private long SolveAll(OutputFile output, ReconstructionResult[] results, CancellationToken cancellation)
    {
        float[] sinogram = new float[_scan.Geometry.Length], image = new float[_scan.Grid.Length];
        long repaired = 0;
        for (_done = 0; _done < results.Length; _done++)
        {
            int slice = _scan.Slices[_done];
            repaired += _scan.Sinograms.Read(slice, _scan.Views, sinogram);
            results[_done] = Solver.Reconstruct(sinogram, image, cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (!TensorPrimitives.IsFiniteAll<float>(image))
            {
                throw new ArgumentException(
                    $"Slice {slice} overflowed single precision; rescale the data, the weights or the unit of length.");
            }

            output.Write(image);
            _terminal.ShowProgress((_done + 1.0) / results.Length);
        }

        return repaired;
    }
}
