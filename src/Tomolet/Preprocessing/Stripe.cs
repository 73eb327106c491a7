namespace Tomolet.Preprocessing;

/// <summary>An offset of the bins from <paramref name="First"/> up to <paramref name="End"/>, in a run of views.</summary>
/// <param name="First">The first bin.</param>
/// <param name="End">The bin after the last.</param>
/// <param name="From">The first view.</param>
/// <param name="To">The view after the last.</param>
/// <param name="Height">What it adds to the line integrals.</param>
internal readonly record struct Stripe(int First, int End, int From, int To, float Height)
{
    /// <summary>Each width costs a pass over the views, so a stripe that is wider than this must show both sides.</summary>
    public const int Narrow = 12;

    public int Width => End - First;

    /// <summary>The widest stripe that is looked for.</summary>
    public static int Widest(int bins) => Math.Max(Narrow, bins / 10);

    /// <summary>How far it bends a bin, in heights.</summary>
    public int Bend(int bin) => Covers(bin - 1) - 2 * Covers(bin) + Covers(bin + 1);

    private int Covers(int bin) => bin >= First && bin < End ? 1 : 0;
}
