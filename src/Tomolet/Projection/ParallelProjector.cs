using Tomolet.Vectorization;

namespace Tomolet.Projection;

/// <summary>Parallel beam: each view is one line of a shear, resampled to the bins. Bin size and centre cost nothing.</summary>
internal sealed unsafe class ParallelProjector : ShearProjector
{
    private readonly View[] _views;
    private readonly Chunk[] _chunks;

    public ParallelProjector(ScanGeometry geometry, ImageGrid grid, Workspace workspace)
        : base(grid, workspace.Team)
    {
        // Chunks only share out the work; no sum depends on their size.
        int chunkSize = Math.Clamp(geometry.Views / (4 * Team.Count), 1, 32);
        List<View> views = [];
        List<Chunk> chunks = [];
        var rays = Enumerable.Range(0, geometry.Views).Select(view => (Index: view, Ray: ShearRay.Of(geometry, grid, view, 0)));
        foreach (var group in rays.OrderBy(view => view.Ray.Slope).GroupBy(view => view.Ray.Orientation))
        {
            (int rows, int columns) = Oriented(grid, group.Key);
            double[] slopes = [.. group.Select(view => view.Ray.Slope)];
            Shear shear = Shears[group.Key] = new Shear(rows, columns, rows, slopes, workspace);
            for (int slope = 0; slope < slopes.Length; slope += chunkSize)
            {
                chunks.Add(new Chunk(shear, views.Count, slope, Math.Min(slopes.Length, slope + chunkSize)));
            }

            foreach ((int index, ShearRay ray) in group)
            {
                double start = shear.MiddleEntry + ray.Intercept;
                double step = (ShearRay.Of(geometry, grid, index, geometry.Bins).Intercept - ray.Intercept) / geometry.Bins;
                views.Add(new View(
                    index,
                    new Resampling(start, step, ray.Step, geometry.Bins, shear.Length),
                    new Resampling(-start / step, 1 / step, 1, shear.Length, geometry.Bins)));
            }
        }

        (_views, _chunks) = ([.. views], [.. chunks]);
    }

    private enum Stage
    {
        Sum,
        Spread,
        Interpolate,
    }

    public static long Bytes(ScanGeometry geometry, ImageGrid grid) => Enumerable.Range(0, geometry.Views)
        .CountBy(view => ShearRay.Of(geometry, grid, view, 0).Orientation)
        .Sum(side => Oriented(grid, side.Key) is var (rows, columns) ? Shear.Bytes(rows, columns, rows, side.Value) : 0);

    /// <summary>
    /// Adds up, at each pixel, every view's value there. Unlike the adjoint this weighs all pixels alike at any bin size,
    /// which is what filtered back projection needs.
    /// </summary>
    public void Interpolate(Plane views, Plane image)
    {
        Team.Run(new ViewKernel(this, views, Stage.Interpolate), _chunks.Length);
        SmearLines(image, 1);
    }

    protected override void SumRays(Plane sinogram) => Team.Run(new ViewKernel(this, sinogram, Stage.Sum), _chunks.Length);

    protected override void SpreadRays(Plane sinogram) => Team.Run(new ViewKernel(this, sinogram, Stage.Spread), _chunks.Length);

    private readonly record struct View(int Index, Resampling BinsOnLine, Resampling LineOnBins);

    private readonly record struct Chunk(Shear Shear, int ViewOfSlopeZero, int FirstSlope, int EndSlope);

    private readonly struct ViewKernel(ParallelProjector projector, Plane sinogram, Stage stage) : IKernel
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (Shear shear, int viewOfSlopeZero, int first, int end) = projector._chunks[item];
            if (stage == Stage.Sum)
            {
                shear.Sum<V>(0, first, end);
            }

            for (int slope = first; slope < end; slope++)
            {
                ref readonly View view = ref projector._views[viewOfSlopeZero + slope];
                float* line = shear.Line(0, slope);
                switch (stage)
                {
                    case Stage.Sum:
                        view.BinsOnLine.Read(line, sinogram.Row(view.Index));
                        break;
                    case Stage.Spread:
                        shear.ClearLines(0, slope, slope + 1);
                        view.BinsOnLine.Spread(sinogram[view.Index], line);
                        break;
                    default:
                        view.LineOnBins.Read(sinogram[view.Index], new Span<float>(line, shear.Length));
                        break;
                }
            }
        }
    }
}
