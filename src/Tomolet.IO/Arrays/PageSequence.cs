namespace Tomolet.IO;

/// <summary>An array made of pages of others: the files of a folder, or the frames of one kind in a mixed stack.</summary>
internal sealed class PageSequence : ArraySource
{
    private readonly (ArraySource Source, int Page)[] _pages;

    /// <summary>The pages must be of one size.</summary>
    public PageSequence(string name, (ArraySource Source, int Page)[] pages, bool keepPageAxis)
        : base(name, ShapeOf(pages.Length, pages[0].Source, keepPageAxis), pages[0].Source.ElementType)
    {
        _pages = pages;
        RowsDecodedTogether = pages.Max(page => page.Source.RowsDecodedTogether);
    }

    public override int RowsDecodedTogether { get; }

    protected override void Read(Block block, Span<float> destination)
    {
        int area = block.Rows * Columns;
        for (int done = 0, run; done < block.Pages; done += run)
        {
            // Neighbours are read together, since they may be compressed together.
            var (source, first) = _pages[block.FirstPage + done];
            run = 1;
            while (done + run < block.Pages && _pages[block.FirstPage + done + run] == (source, first + run))
            {
                run++;
            }

            source.ReadBlock(first, run, block.FirstRow, block.Rows, destination.Slice(done * area, run * area));
        }
    }

    private static ulong[] ShapeOf(int pages, ArraySource like, bool keepPageAxis) => pages > 1 || keepPageAxis
        ? [(ulong)pages, (ulong)like.Rows, (ulong)like.Columns]
        : [(ulong)like.Rows, (ulong)like.Columns];
}
