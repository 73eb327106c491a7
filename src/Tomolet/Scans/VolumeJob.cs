using System.Numerics.Tensors;
using Tomolet.Reconstruction;
using Tomolet.Tuning;

namespace Tomolet.Scans;

/// <summary>Reads, solves and writes slices of a scan, all three at once and with a fixed number of slices in memory.</summary>
internal sealed class VolumeJob : IScanJob
{
    private readonly ScanPipeline _scan;
    private readonly SliceProblem _problem;
    private readonly SlicePreparer _preparer;
    private readonly WeightRequest _weights;
    private readonly ThreadSplit _split;
    private readonly List<Worker> _workers = [];
    private readonly Lock _progressGate = new();
    private DataProfile? _profile;
    private float? _threshold;
    private int _total, _solved;
    private double _fraction;

    public VolumeJob(ScanPipeline scan, SlicePreparer preparer, ThreadSplit split)
    {
        (_scan, _problem, _preparer, _split) = (scan, scan.Problem!, preparer, split);
        _weights = scan.Reconstruction.RequestedWeights();
        try
        {
            while (_workers.Count < split.Workers)
            {
                _workers.Add(new Worker(_problem, preparer.Fork(), split.Execution, ShowProgress));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Workers => _split.Workers;

    public int Threads => _workers.Sum(worker => worker.Solver.Threads);

    public SliceTrace? Trace { get; private set; }

    private bool Segments => _scan.Options.Segment;

    public static void RequireFinite(float[] image, int slice)
    {
        if (!TensorPrimitives.IsFiniteAll<float>(image))
        {
            throw Require.Refusal(
                nameof(ScanOptions.Reconstruction),
                $"Slice {slice} overflowed single precision; rescale the data, the weights or the unit of length.");
        }
    }

    public ReconstructionResult[] Run(int[] slices, IVolumeSink sink, Action<ScanWarning> warn, CancellationToken cancellation)
    {
        var results = new ReconstructionResult[slices.Length];
        var slots = Enumerable.Range(0, _split.Slots)
            .Select(_ => (Data: new float[_scan.Geometry!.Length], Image: new float[_scan.Grid.Length])).ToArray();
        long repaired = 0;
        int traced = _scan.Options.Trace ? slices.Length / 2 : -1;
        var conveyor = new Conveyor(slices.Length, slots.Length, _workers.Count)
        {
            Read = item => repaired += _preparer.Reader.Read(slices[item], slots[item % slots.Length].Data),
            Work = (worker, item, stop) =>
            {
                var (data, image) = slots[item % slots.Length];
                results[item] = Solve(_workers[worker], slices[item], data, image, item == traced, stop);
            },
            Write = item => sink.Write(slices[item], slots[item % slots.Length].Image),
        };
        Calibrate(slots[0].Image, warn, cancellation);
        _total = slices.Length;
        _preparer.Reader.Expect(slices, cancellation);
        Action<CancellationToken> run = _split.Execution.Dispatcher is null ? conveyor.Run : conveyor.RunInTurn;
        run(cancellation);
        _preparer.SawCutOff |= _workers.Any(worker => worker.Preparer.SawCutOff);
        _preparer.SawData |= _workers.Any(worker => worker.Preparer.SawData);
        _preparer.WarnOfData(repaired, slices.Length, warn);
        return results;
    }

    public void Dispose() => _workers.ForEach(worker => worker.Solver.Dispose());

    /// <summary>Fixes weights and threshold from the whole scan, whichever of its slices this run takes.</summary>
    private void Calibrate(float[] image, Action<ScanWarning> warn, CancellationToken cancellation)
    {
        if (_scan.Slices.Count == 1 || (_problem.Options.Method == Method.Fbp && !Segments))
        {
            return;
        }

        Worker worker = _workers[0];
        (_, float[] fullest, bool[] mask) = new Calibrator(_preparer, _scan.Slices, warn, cancellation).Fullest();
        fullest.CopyTo(worker.Sinogram, 0);
        worker.LeaveOut(mask);
        _profile = worker.Solver.Profile(worker.Sinogram, cancellation);
        if (Segments)
        {
            worker.Solve(new SolveRequest(_weights, Profile: _profile), image, cancellation);
            _threshold = Math.Max(0, Segmentation.OtsuThreshold(image));
        }
    }

    private ReconstructionResult Solve(Worker worker, int slice, float[] data, float[] image, bool traced, CancellationToken stop)
    {
        worker.Preparer.Prepare(data, worker.Sinogram);
        worker.LeaveOut(worker.Preparer.StarvedMask());
        worker.Changes = traced ? [] : null;

        // Left to its own profile, a slice with nothing in it is not iterated on.
        bool isBlank = TensorPrimitives.IsZeroAll<float>(worker.Sinogram);
        ReconstructionResult result = worker.Solve(new SolveRequest(_weights, Profile: isBlank ? null : _profile), image, stop);
        RequireFinite(image, slice);
        if (worker.Changes is { } changes)
        {
            Trace = new SliceTrace
            {
                Slice = slice,
                Sinogram = worker.Sinogram.ToArray(),
                Image = image.ToArray(),
                Result = result,
                Changes = changes,
            };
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
        // The solve that fixes the threshold comes before the count of slices is set, and is not counted.
        if (_scan.Options.Progress is not { } progress || _total == 0)
        {
            return;
        }

        lock (_progressGate)
        {
            int solved = Volatile.Read(ref _solved);
            double done = solved;
            foreach (Worker worker in _workers)
            {
                done += worker.Fraction;
            }

            _fraction = Math.Clamp(done / _total, _fraction, 1);
            progress(new ScanProgress { Fraction = _fraction, SlicesSolved = solved });
        }
    }

    /// <summary>All that it takes to solve one slice while others are being solved.</summary>
    private sealed class Worker
    {
        private readonly SliceProblem _problem;
        private readonly ReconstructionOptions _options;
        private bool _hasOwnMask;

        public Worker(SliceProblem problem, SlicePreparer preparer, ExecutionOptions execution, Action progressed)
        {
            (_problem, Preparer, Sinogram) = (problem, preparer, new float[problem.Geometry.Length]);
            _options = problem.Options with { Execution = execution, Progress = Follow };
            Solver = new Reconstructor(problem.Geometry, problem.Grid, _options);

            void Follow(in ReconstructionProgress progress)
            {
                Changes?.Add((progress.Step, progress.Change));
                Fraction = progress.Fraction;
                problem.Options.Progress?.Invoke(progress);
                progressed();
            }
        }

        public Reconstructor Solver { get; private set; }

        public SlicePreparer Preparer { get; }

        public float[] Sinogram { get; }

        public List<(int Step, double Change)>? Changes { get; set; }

        /// <summary>How much of the current slice is done.</summary>
        public double Fraction { get; private set; }

        /// <summary>A plan holds its mask, so a slice with a mask of its own is planned anew.</summary>
        public void LeaveOut(bool[] mask)
        {
            bool isOwn = mask.Contains(true) && _options.Method != Method.Fbp;
            if (isOwn || _hasOwnMask)
            {
                Solver.Dispose();
                Solver =
                    new Reconstructor(_problem.Geometry, _problem.Grid, isOwn ? _options with { Measured = mask } : _options);
                _hasOwnMask = isOwn;
            }
        }

        public ReconstructionResult Solve(in SolveRequest request, float[] image, CancellationToken cancellation)
        {
            ReconstructionResult result = Solver.Reconstruct(Sinogram, image, request, cancellation);
            Fraction = 0;
            return result;
        }
    }
}
