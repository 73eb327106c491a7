namespace Tomolet.Benchmarks;

/// <summary>The spread of single solves, which BenchmarkDotNet's means hide.</summary>
internal static class Latency
{
    private const int WarmUp = 30, Solves = 1000;

    public static void Print()
    {
        var scene = Scene.Limited(256);
        Console.WriteLine(
            "| 256², 130 views, fast preset | Median ms | 99th percentile ms | Worst ms | 99th/median | Collections |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (int threads in (int[])[1, 2])
        {
            var options = new ReconstructionOptions { Preset = Preset.Fast, Execution = new() { Threads = threads } };
            using var solver = new Reconstructor(scene.Geometry, scene.Grid, options);
            double[] times = new double[WarmUp + Solves];
            GC.Collect();
            int collections = GC.CollectionCount(0);
            foreach (ref double time in times.AsSpan())
            {
                time = solver.Reconstruct(scene.Sinogram, scene.Image).Elapsed.TotalMilliseconds;
            }

            collections = GC.CollectionCount(0) - collections;
            double[] sorted = [.. times.Skip(WarmUp).Order()];
            (double median, double high) = (sorted[Solves / 2], sorted[Solves * 99 / 100]);
            Console.WriteLine(
                $"| Threads: {threads} | {median:f1} | {high:f1} | {sorted[^1]:f1} | {high / median:f2} | {collections} |");
        }
    }
}
