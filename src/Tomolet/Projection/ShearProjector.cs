using System.Numerics.Tensors;
using Tomolet.Vectorization;

namespace Tomolet.Projection;

/// <summary>
/// What the projectors of all geometries share: the image and its transpose, each in a <see cref="Shear"/>.
/// A geometry adds how its rays are read from the shears' lines. Lengths are in pixels, times the gain of a call.
/// </summary>
internal abstract unsafe class ShearProjector(ImageGrid grid, WorkerTeam team)
{
    /// <summary>By orientation; null where no ray uses it.</summary>
    protected Shear?[] Shears { get; } = new Shear?[2];

    protected WorkerTeam Team => team;

    public static ShearProjector For(ScanGeometry geometry, ImageGrid grid, Workspace workspace) =>
        geometry is ParallelGeometry
            ? new ParallelProjector(geometry, grid, workspace)
            : new FanProjector(geometry, grid, workspace);

    public void Forward(Plane image, Plane sinogram, float gain = 1)
    {
        using StageClock.Lap lap = team.Clock.Time(Stage.Projection);
        team.Run(new Pack(Shears, image, gain), RowBlocks.Count(grid.Height));
        SumRays(sinogram);
    }

    public void Back(Plane sinogram, Plane image, float gain = 1)
    {
        using StageClock.Lap lap = team.Clock.Time(Stage.Projection);
        SpreadRays(sinogram);
        SmearLines(image, gain);
    }

    protected static (int Rows, int Columns) Oriented(ImageGrid grid, int orientation) =>
        orientation == 0 ? (grid.Height, grid.Width) : (grid.Width, grid.Height);

    /// <summary>Makes the sinogram from the shears' pixels.</summary>
    protected abstract void SumRays(Plane sinogram);

    /// <summary>Fills the shears' lines from the sinogram.</summary>
    protected abstract void SpreadRays(Plane sinogram);

    protected void SmearLines(Plane image, float gain)
    {
        int upright = Blocks(Shears[0]);
        team.Run(new Smear(Shears, upright), upright + Blocks(Shears[1]));
        team.Run(new Unpack(Shears, image, gain), RowBlocks.Count(grid.Height));

        static int Blocks(Shear? shear) => Workspace.Blocks(shear?.Pixels.Rows ?? 0, Shear.BlockRows);
    }

    private readonly struct Pack(Shear?[] shears, Plane image, float gain) : IKernel
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, image.Rows);
            Plane rows = image.Slice(first, end - first, 0, image.Columns);
            if (shears[0] is { } upright)
            {
                Plane packed = upright.Pixels.Slice(first, end - first, 0, image.Columns);
                rows.CopyTo(packed);
                Scale(packed, gain);
                for (int row = first; row < end; row++)
                {
                    upright.ClearPadding(row);
                }
            }

            if (shears[1] is { } turned)
            {
                Plane packed = turned.Pixels.Slice(0, image.Columns, first, end - first);
                Transposition.Copy(rows, packed);
                Scale(packed, gain);
                for (int row = item; row < image.Columns; row += RowBlocks.Count(image.Rows))
                {
                    turned.ClearPadding(row);
                }
            }
        }
    }

    private readonly struct Smear(Shear?[] shears, int uprightBlocks) : IKernel
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            bool upright = item < uprightBlocks;
            shears[upright ? 0 : 1]!.Smear<V>(upright ? item : item - uprightBlocks);
        }
    }

    private readonly struct Unpack(Shear?[] shears, Plane image, float gain) : IKernel
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, image.Rows);
            Plane rows = image.Slice(first, end - first, 0, image.Columns);
            if (shears[0] is { } upright)
            {
                upright.Pixels.Slice(first, end - first, 0, image.Columns).CopyTo(rows);
            }
            else
            {
                rows.Fill(0);
            }

            if (shears[1] is { } turned)
            {
                Transposition.Add(turned.Pixels.Slice(0, image.Columns, first, end - first), rows);
            }

            Scale(rows, gain);
        }
    }

    private static void Scale(Plane values, float gain)
    {
        for (int row = 0; gain != 1 && row < values.Rows; row++)
        {
            TensorPrimitives.Multiply(values.Row(row), gain, values.Row(row));
        }
    }
}
