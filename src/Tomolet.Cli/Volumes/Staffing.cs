namespace Tomolet.Cli;

/// <summary>How the threads are spent: on several slices at once, which scales best, or inside each.</summary>
/// <param name="Workers">The slices that are solved at once, each on its own plan.</param>
/// <param name="ThreadsEach">The threads that work on one slice.</param>
/// <param name="Slots">The slices that are in memory at once, from reading to writing.</param>
internal readonly record struct Staffing(int Workers, int ThreadsEach, int Slots)
{
    /// <summary>More workers are a luxury, so they leave room for the file cache and for other programs.</summary>
    private const double ComfortableShare = 0.6;

    /// <summary>The most workers that the slices keep busy and the memory holds.</summary>
    /// <exception cref="InsufficientMemoryException">Not even one fits.</exception>
    public static Staffing Choose(Scan scan, ReconstructionOptions options, int slices, long memory)
    {
        int threads = (options.Execution ?? new ExecutionOptions()).WorkerCount;
        for (int workers = Math.Min(threads, slices); workers > 1; workers--)
        {
            // With few slices, a last round that is partly empty would waste more than sharing a slice does.
            int each = threads / workers, rounds = (slices + workers - 1) / workers;
            bool isBusy = (double)slices * each >= 0.8 * rounds * threads;
            var staffing = new Staffing(workers, each, Math.Min(slices, 2 * workers + 1));
            if (isBusy && staffing.Bytes(scan, options) <= ComfortableShare * memory)
            {
                return staffing;
            }
        }

        var alone = new Staffing(1, threads, Math.Clamp(slices, 1, 3));
        MemoryCheck.Require(alone.Bytes(scan, options), "lower --size, add --binning, or take fewer --views", memory);
        return alone;
    }

    /// <summary>The options of one worker's plan.</summary>
    public ReconstructionOptions Apply(ReconstructionOptions options) =>
        options with { Execution = (options.Execution ?? new ExecutionOptions()) with { Threads = ThreadsEach } };

    private long Bytes(Scan scan, ReconstructionOptions options)
    {
        long worker = Reconstructor.EstimateMemory(scan.Geometry, scan.Grid, Apply(options)) + scan.Pipeline.Bytes
            + sizeof(float) * (scan.Geometry.Length + (scan.Margin > 0 ? (long)scan.Grid.Length : 0));
        long slot = sizeof(float) * ((long)scan.Scanner.Length + scan.Output.Length);
        return Workers * worker + Slots * slot + scan.Sinograms.Bytes + scan.Pipeline.Bytes;
    }
}
