namespace Tomolet.Preprocessing;

/// <summary>
/// The second difference across the detector at each bin, averaged over blocks of views. An object bends little in most places,
/// while a step of height h bends the bins on its two sides by h and −h.
/// </summary>
internal sealed class BendMap(int views, int bins)
{
    private const int FewestViewsInABlock = 4, MostBlocks = 40;

    private readonly float[] _bends = new float[bins * CountBlocks(views)], _unrest = new float[bins * CountBlocks(views)];
    private readonly float[] _variances = new float[bins];

    public int Blocks { get; } = CountBlocks(views);

    /// <summary>A bin's bends in all blocks; NaN where too little was measured.</summary>
    public ReadOnlySpan<float> this[int bin] => _bends.AsSpan(bin * Blocks, Blocks);

    /// <summary>Copies those of them that are not NaN.</summary>
    public Span<float> Known(int bin, Span<float> room)
    {
        int count = 0;
        foreach (float bend in this[bin])
        {
            room[count] = bend;
            count += float.IsNaN(bend) ? 0 : 1;
        }

        return room[..count];
    }

    /// <summary>The first view of a block.</summary>
    public int Start(int block) => (block * views + Blocks - 1) / Blocks;

    public int BlockOf(int view) => view * Blocks / views;

    /// <summary>The variance that noise gives a single value of this bin.</summary>
    public float ValueVariance(int bin) => _variances[bin];

    /// <summary>The variance that it gives a block's bend.</summary>
    public float Variance(int bin) => 6 * _variances[bin] * Blocks / views;

    /// <summary>Measures a run of bins, or all. An empty mask means that all values count.</summary>
    public void Measure(ReadOnlySpan<float> sinogram, ReadOnlySpan<bool> measured, int first = 0, int end = int.MaxValue)
    {
        (first, end) = (Math.Max(first, 1), Math.Min(end, bins - 1));
        for (int block = 0; block < Blocks; block++)
        {
            (int from, int to) = (Start(block), Start(block + 1));
            for (int bin = first; bin < end; bin++)
            {
                (float sum, float change, float before, int count) = (0, 0, 0, 0);
                for (int i = from * bins + bin; i < to * bins; i += bins)
                {
                    if (measured.IsEmpty || (measured[i - 1] && measured[i] && measured[i + 1]))
                    {
                        float bend = sinogram[i - 1] - 2 * sinogram[i] + sinogram[i + 1];
                        (sum, change, before) = (sum + bend, count++ > 0 ? change + Math.Abs(bend - before) : 0, bend);
                    }
                }

                _bends[bin * Blocks + block] = 2 * count > to - from ? sum / count : float.NaN;
                _unrest[bin * Blocks + block] = count > 1 ? change / (count - 1) : float.PositiveInfinity;
            }
        }

        for (int bin = first; bin < end; bin++)
        {
            // The change of a bend has 12 times a value's variance, and a normal value's mean size is √(2/π) of its deviation.
            Span<float> changes = _unrest.AsSpan(bin * Blocks, Blocks);
            float usual = Statistics.Quantile(changes, 0.5 * (Blocks - changes.Count(float.PositiveInfinity)) / Blocks);
            _variances[bin] = float.IsFinite(usual) ? usual * usual * MathF.PI / 24 : 0;
        }
    }

    private static int CountBlocks(int views) => Math.Clamp(views / FewestViewsInABlock, 1, MostBlocks);
}
