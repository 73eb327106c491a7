using System.Collections.Concurrent;

namespace Tomolet.Quality;

/// <summary>Spreads long, uneven jobs over the cores.</summary>
internal static class Runner
{
    public static IEnumerable<TResult> InOrder<T, TResult>(T[] jobs, Func<T, TResult> run) =>
        Partitioner.Create(jobs.AsEnumerable(), EnumerablePartitionerOptions.NoBuffering)
            .AsParallel().AsOrdered().WithMergeOptions(ParallelMergeOptions.NotBuffered).Select(run);

    public static void PrintInOrder<T>(T[] jobs, Func<T, string> run)
    {
        foreach (string line in InOrder(jobs, run))
        {
            Console.WriteLine(line);
        }
    }
}
