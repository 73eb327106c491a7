namespace Tomolet.Cli;

/// <summary>Refuses a job that is too large before it starts, where the system would kill it halfway without a word.</summary>
internal static class MemoryCheck
{
    /// <summary>The machine's memory, or the limit of the container or batch job.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <param name="needed">The bytes that the job will take.</param>
    /// <param name="advice">What to lower, as the end of a sentence.</param>
    /// <param name="available">The bytes that it may take, if not <see cref="Available"/>.</param>
    public static void Require(long needed, string advice, long? available = null)
    {
        long limit = available ?? Available;
        if (needed > limit)
        {
            throw new InsufficientMemoryException(
                $"This job needs about {Format(needed)} of memory, but {Format(limit)} is available; {advice}.");
        }
    }

    /// <summary>For one plan, and some more images and sinograms beside it.</summary>
    public static void Require(ScanGeometry geometry, ImageGrid grid, ReconstructionOptions options, int images, int sinograms) =>
        Require(
            Reconstructor.EstimateMemory(geometry, grid, options)
                + sizeof(float) * ((long)images * grid.Length + (long)sinograms * geometry.Length),
            "lower the size of the image, or the number of views, bins or slices");

    private static string Format(long bytes) =>
        bytes >= 1 << 30 ? $"{bytes / (double)(1 << 30):F1} GiB" : $"{bytes / (double)(1 << 20):F0} MiB";
}
