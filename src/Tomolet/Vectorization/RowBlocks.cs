namespace Tomolet.Vectorization;

/// <summary>Cuts rows into work items of a fixed size, so that sums do not depend on the number of threads.</summary>
internal static class RowBlocks
{
    public const int Size = 16;

    public static int Count(int rows) => Workspace.Blocks(rows, Size);

    public static (int First, int End) Rows(int item, int rows) => (item * Size, Math.Min(rows, (item + 1) * Size));
}
