using System.Numerics.Tensors;
using Tomolet.Metrics;
using Tomolet.Solvers;

namespace Tomolet.Cli;

/// <summary>Reads, solves and writes slices of a scan, all three at once and with a fixed number of slices in memory.</summary>
internal sealed class VolumeJob : IDisposable
{
    /// <summary>
    /// Codecs leave garbage with each slice, and the runtime lets it pile up to the size of the processor's cache or more.
    /// The live heap is a few arrays, so collecting this often costs next to nothing.
    /// </summary>
    private const long MostGarbage = 4 << 20;

    private readonly Scan _scan;
    private readonly Terminal _terminal;
    private readonly WeightRequest _weights;
    private readonly Staffing _staffing;
    private readonly List<Worker> _workers = [];
    private DataProfile? _profile;
    private float? _threshold;
    private int _total, _solved;
    private long _allocatedAtCollection;

    public VolumeJob(Scan scan, ReconstructionOptions options, Staffing staffing, Terminal terminal)
    {
        (_scan, _terminal, _weights, _staffing) = (scan, terminal, WeightRequest.Of(options), staffing);
        ChoosesWeights = options.Method != Method.Fbp;
        while (_workers.Count < staffing.Workers)
        {
            _workers.Add(new Worker(scan, staffing.Apply(options), ShowProgress));
        }
    }

    public int Threads => _workers.Sum(worker => worker.Solver.Threads);

    public FftBackend Fft => _workers[0].Solver.Fft;

    /// <summary>Whether to keep the middle slice of a run as <see cref="Trace"/>.</summary>
    public bool Traces { get; init; }

    /// <summary>Whether each slice is written as a binary image.</summary>
    public bool Segments { get; init; }

    public SliceTrace? Trace { get; private set; }

    private bool ChoosesWeights { get; }

    /// <summary>Solves some of the scan's slices, and hands each to <paramref name="write"/> in order.</summary>
    public ReconstructionResult[] Run(int[] slices, Action<int, ReadOnlySpan<float>> write, CancellationToken cancellation)
    {
        var results = new ReconstructionResult[_total = slices.Length];
        var slots = Enumerable.Range(0, _staffing.Slots)
            .Select(_ => (Data: new float[_scan.Scanner.Length], Image: new float[_scan.Output.Length])).ToArray();
        long repaired = 0;
        var conveyor = new Conveyor(slices.Length, slots.Length, _workers.Count)
        {
            Read = item => repaired += _scan.Pipeline.Load(slices[item], slots[item % slots.Length].Data),
            Work = (worker, item, stop) =>
            {
                var (data, image) = slots[item % slots.Length];
                results[item] = Solve(_workers[worker], slices[item], data, image, Traces && item == slices.Length / 2, stop);
            },
            Write = item =>
            {
                write(slices[item], slots[item % slots.Length].Image);
                CollectGarbage();
            },
        };
        _terminal.WithProgress("Reconstructing", () =>
        {
            Calibrate(slots[0].Image, cancellation);
            _scan.Sinograms.Expect(slices, cancellation);
            conveyor.Run(cancellation);
            return results;
        });
        _scan.Pipeline.SawCutOff |= _workers.Any(worker => worker.Pipeline.SawCutOff);
        _scan.WarnOfData(repaired, slices.Length, _terminal);
        return results;
    }

    public void Dispose() => _workers.ForEach(worker => worker.Solver.Dispose());

    /// <summary>Fixes weights and threshold from the whole scan, whichever of its slices this run takes.</summary>
    private void Calibrate(float[] image, CancellationToken cancellation)
    {
        if (_scan.Slices.Length == 1 || !(ChoosesWeights || Segments))
        {
            return;
        }

        Worker worker = _workers[0];
        new Calibration(_scan.Pipeline, _scan.Slices, _terminal, cancellation).FullestSinogram(_scan.Geometry)
            .CopyTo(worker.Sinogram, 0);
        _profile = worker.Solver.Profile(worker.Sinogram);
        if (Segments)
        {
            worker.Solve(new SolveRequest(_weights, Profile: _profile), image, cancellation);
            _threshold = Math.Max(0, Segmentation.OtsuThreshold(image));
        }
    }

    private ReconstructionResult Solve(Worker worker, int slice, float[] data, float[] image, bool traced, CancellationToken stop)
    {
        worker.Pipeline.Prepare(data, worker.Sinogram);
        worker.Changes = traced ? [] : null;

        // Left to its own profile, a slice with nothing in it is not iterated on.
        bool isBlank = TensorPrimitives.IsZeroAll<float>(worker.Sinogram);
        ReconstructionResult result = worker.Solve(new SolveRequest(_weights, Profile: isBlank ? null : _profile), image, stop);
        if (!TensorPrimitives.IsFiniteAll<float>(image))
        {
            throw new ArgumentException(
                $"Slice {slice} overflowed single precision; rescale the data, the weights or the unit of length.");
        }

        if (worker.Changes is { } changes)
        {
            Trace = new SliceTrace(slice, [.. worker.Sinogram], [.. worker.Padded ?? image], result, changes);
        }

        if (Segments)
        {
            Segmentation.Binarise(image, _threshold ?? Segmentation.OtsuThreshold(image));
        }

        Interlocked.Increment(ref _solved);
        ShowProgress();
        return result;
    }

    private void ShowProgress()
    {
        double done = _solved;
        foreach (Worker worker in _workers)
        {
            done += worker.Fraction;
        }

        _terminal.ShowProgress(done / _total);
    }

    private void CollectGarbage()
    {
        if (GC.GetTotalAllocatedBytes() - _allocatedAtCollection > MostGarbage)
        {
            GC.Collect();
            _allocatedAtCollection = GC.GetTotalAllocatedBytes();
        }
    }

    /// <summary>All that it takes to solve one slice while others are being solved.</summary>
    private sealed class Worker
    {
        private readonly Scan _scan;

        public Worker(Scan scan, ReconstructionOptions options, Action progressed)
        {
            (_scan, Pipeline, Sinogram) = (scan, scan.Pipeline.Fork(), new float[scan.Geometry.Length]);
            Padded = scan.Margin > 0 ? new float[scan.Grid.Length] : null;
            Solver = new Reconstructor(scan.Geometry, scan.Grid, options with { Progress = Follow });

            void Follow(in ReconstructionProgress progress)
            {
                Changes?.Add((progress.Step, progress.Change));
                Fraction = progress.Fraction;
                progressed();
            }
        }

        public Reconstructor Solver { get; }

        public Pipeline Pipeline { get; }

        public float[] Sinogram { get; }

        /// <summary>The image that is solved for, where it is wider than the result.</summary>
        public float[]? Padded { get; }

        public List<(int Step, double Change)>? Changes { get; set; }

        /// <summary>How much of the current slice is done.</summary>
        public double Fraction { get; private set; }

        public ReconstructionResult Solve(in SolveRequest request, float[] image, CancellationToken cancellation)
        {
            ReconstructionResult result = Solver.Reconstruct(Sinogram, Padded ?? image, request, cancellation);
            Fraction = 0;
            if (Padded is not null)
            {
                _scan.Crop(Padded, image);
            }

            return result;
        }
    }
}
