using Tomolet.Curvelets;
using Tomolet.Fourier;
using Tomolet.Projection;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>Counts what a <see cref="ReconstructionPlan"/> will take, without taking it. A test holds the two together.</summary>
internal static class MemoryEstimate
{
    /// <summary>Covers FFT tables, and sizes that round up otherwise than in a smaller frame.</summary>
    private const double Allowance = 1.08;

    public static long Bytes(ScanGeometry geometry, ImageGrid grid, ReconstructionOptions options)
    {
        var recipe = new Recipe(options);
        int workers = (options.Execution ?? new ExecutionOptions()).WorkerCount;
        long image = PlaneBytes(grid.Height, grid.Width), sinogram = PlaneBytes(geometry.Views, geometry.Bins);
        long bytes = sinogram + image + (options.Support.IsEmpty ? 0 : image) + options.Measured.Length;
        long patches = workers * ScratchBytes(new PatchLayout(grid).Floats), rows = workers * ScratchBytes(grid.Width);
        if (options.Method == Method.Fbp)
        {
            int width = FilteredBackProjection.FilteredWidth(geometry, grid);
            bytes += PlaneBytes(geometry.Views, width) + workers * FilterBytes(geometry.Bins + width)
                + (geometry is FanGeometry ? sinogram + 2 * rows : ParallelProjector.Bytes(geometry, grid) + patches);
        }
        else
        {
            int images = 2 + (recipe.UsesCells ? 10 : recipe.UsesTv ? 4 : 0)
                + (recipe.UsesAnalysis ? 2 : 0) + (recipe.Alternates ? 3 : 0);
            bytes += images * image + (recipe.Alternates ? 5 : 4) * sinogram + workers * FilterBytes(geometry.Bins)
                + patches + (recipe.UsesCells ? 5 : recipe.UsesTv ? 2 : 0) * rows
                + (geometry is FanGeometry ? FanProjector.Bytes(geometry, grid) : ParallelProjector.Bytes(geometry, grid))
                + (recipe.UsesCurvelets ? FrameBytes(grid, VisibleWedge.Of(geometry), recipe.Curvelets, workers) : 0);
        }

        return (long)(Allowance * bytes) + (1 << 16);
    }

    private static long PlaneBytes(int rows, int columns) => sizeof(float) * (rows + 2L) * Workspace.RoundUp(columns);

    private static long ScratchBytes(long length) => sizeof(float) * Workspace.ScratchFloats(length);

    private static long FilterBytes(int length) => 2 * ScratchBytes((long)FftBatch.Floats * FftBatch.FastLength(length));

    /// <summary>A large frame is laid out at a smaller size and scaled up: tiles cover the same share of any spectrum.</summary>
    private static long FrameBytes(ImageGrid grid, VisibleWedge visible, CurveletOptions options, int workers)
    {
        const int LargestSide = 512;
        (int fullRows, int fullColumns) = (FftBatch.FastLength(grid.Height), FftBatch.FastLength(grid.Width));
        (int rows, int columns) = (Math.Min(fullRows, LargestSide), Math.Min(fullColumns, LargestSide));
        bool sampled = options.Sampling == CurveletSampling.Sampled;
        var tiling = new Tiling(Math.Min(grid.Width, grid.Height), visible, options);
        List<Frequency>[] tiles = FrameLayout.Frequencies(tiling, rows, columns, sampled);
        long[] blocks = sampled
            ? [.. tiles.Select(FrameLayout.WrappedSize).Select(size => (long)size.Rows * size.Columns)]
            : [.. tiles.Chunk(2).Select(_ => (long)rows * columns)];
        double scale = (double)fullRows / rows * fullColumns / columns;
        double shared = 2 * sizeof(float) * (blocks.Sum() + 2L * rows * columns)
            + FrameWindow.BytesForEachFrequency * tiles.Sum(tile => (long)tile.Count);
        long scratch = 2 * ScratchBytes((long)(2 * scale * blocks.Max())) + FilterBytes(Math.Max(fullRows, fullColumns));
        return (long)(scale * shared) + workers * scratch;
    }
}
