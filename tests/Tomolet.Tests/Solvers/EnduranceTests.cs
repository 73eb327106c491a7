using System.Diagnostics;
using static Tomolet.Tests.Scans;

namespace Tomolet.Tests.Solvers;

/// <summary>Alone, because they watch the whole process.</summary>
[Collection(nameof(AllocationTests))]
public class EnduranceTests
{
    private const long Megabyte = 1 << 20;

    private static readonly ScanGeometry Scan = Limited.With(Angles.DegreeRange(0, 120, 15));
    private static readonly ReconstructionOptions Brief = new() { MaxIterations = 1, Execution = new() { Threads = 2 } };

    [Fact]
    public void Ten_thousand_solves_cause_no_collection_and_no_growth()
    {
        using var solver = new Reconstructor(Scan, new ImageGrid(32, 32), Brief);
        float[] sinogram = Noisy(Scan), image = new float[32 * 32];
        Repeat(2000, () => solver.Reconstruct(sinogram, image));
        (long resident, int collections) = (Settled(), GC.CollectionCount(0));

        Repeat(10_000, () => solver.Reconstruct(sinogram, image));

        Assert.Equal(collections, GC.CollectionCount(0));
        Assert.InRange(Settled() - resident, long.MinValue, 3 * Megabyte);
    }

    [Fact]
    public void A_thousand_plans_leak_neither_memory_nor_threads()
    {
        long held = 0;
        Repeat(200, Plan);
        (long resident, int threads) = (Settled(), Threads());

        Repeat(1000, Plan);

        // Leaking even a fiftieth of each plan would show.
        Assert.InRange(Settled() - resident, long.MinValue, 1000 * held / 50);
        Assert.InRange(Threads() - threads, int.MinValue, 5);

        void Plan()
        {
            using var solver = new Reconstructor(Scan, Grid, Brief);
            held = solver.Bytes;
        }
    }

    [Fact]
    public void One_thread_means_that_none_is_started()
    {
        int before = Threads();
        Reconstructor[] solvers = [.. Enumerable.Range(0, 20)
            .Select(_ => new Reconstructor(Scan, Grid, Brief with { Execution = Numbers.OneThread }))];
        Array.ForEach(solvers, solver => solver.Reconstruct(Noisy(Scan), new float[Grid.Length]));
        Assert.InRange(Threads() - before, int.MinValue, 5);
        Array.ForEach(solvers, solver => solver.Dispose());
    }

    private static void Repeat(int times, Action action)
    {
        for (int i = 0; i < times; i++)
        {
            action();
        }
    }

    private static long Settled()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return Environment.WorkingSet;
    }

    private static int Threads()
    {
        using var process = Process.GetCurrentProcess();
        return process.Threads.Count;
    }
}
