using System.Numerics;

namespace Tomolet.Calibration;

/// <summary>Measures how far the opposite rays of one sinogram differ, for an axis at any bin.</summary>
internal sealed class RowMatch
{
    /// <summary>Detail is the difference between the sums of two neighbouring runs of this many rays.</summary>
    private const int DetailRun = 4;

    /// <summary>The pairs are split by view and by distance into parts whose errors have little to do with each other.</summary>
    private const int Sectors = 6, Zones = 8;

    private readonly Vector<float>[] _ours, _theirs;

    public RowMatch(ScanGeometry geometry, ReadOnlySpan<float> sinogram, int mostPairs)
    {
        Pairs = new RayPairs(geometry, sinogram, mostPairs);
        (_ours, _theirs) = (new Vector<float>[Pairs.Bins * Pairs.Vectors], new Vector<float>[Pairs.Bins * Pairs.Vectors]);
    }

    public RayPairs Pairs { get; }

    /// <summary>The mean squared difference of opposite rays, and the variance of the rays.</summary>
    public (double Difference, double Variance) Compare(double center, int mostRays = int.MaxValue)
    {
        int overlap = Pairs.Overlap(center);
        int length = Pairs.Read(DetectorLine.Level(Pairs.Bins, center), overlap, 1 + 2 * overlap / mostRays, _ours, _theirs);
        Vector<float> difference = default, sum = default, squares = default;
        Vector<int> known = default;
        for (int i = 0; i < length; i++)
        {
            Vector<float> isKnown = ~Vector.IsNaN(_ours[i] - _theirs[i]);
            Vector<float> ours = _ours[i] & isKnown, theirs = _theirs[i] & isKnown;
            difference += (ours - theirs) * (ours - theirs);
            (sum, squares) = (sum + ours + theirs, squares + ours * ours + theirs * theirs);
            known -= Vector.AsVectorInt32(isKnown);
        }

        double pairs = Vector.Sum(known), total = Vector.Sum(sum);
        return pairs < ViewMoments.Fewest
            ? default
            : (Vector.Sum(difference) / pairs, (Vector.Sum(squares) - total * total / (2 * pairs)) / pairs);
    }

    /// <summary>How much of the detail differs; unrelated rays give 1.</summary>
    public double Mismatch(double center) => Detail(center, Pairs.Overlap(center)).Mismatch;

    /// <summary>The differing detail at a centre and to either side. All three are judged by the same rays.</summary>
    public (Valley Valley, double Mismatch) CompareAround(double center, double probe)
    {
        int overlap = Math.Min(Pairs.Overlap(center - probe), Pairs.Overlap(center + probe)), vectors = Pairs.Vectors;
        (Vector<float>[] at, double mismatch) = Detail(center, overlap);
        Vector<float>[] before = Detail(center - probe, overlap).Differences, after = Detail(center + probe, overlap).Differences;
        return (new Valley(Parts(before), Parts(at), Parts(after)), mismatch);

        double[] Parts(Vector<float>[] differences)
        {
            var squares = new Vector<float>[Zones * vectors];
            for (int ray = 1; ray < 2 * overlap; ray++)
            {
                int zone = Math.Abs(ray - overlap) * Zones / overlap;
                for (int vector = 0, i = ray * vectors; vector < vectors; vector++, i++)
                {
                    Vector<float> isKnown = ~Vector.IsNaN(before[i] + at[i] + after[i]);
                    squares[zone * vectors + vector] += (differences[i] * differences[i]) & isKnown;
                }
            }

            double[] parts = new double[Sectors * Zones];
            for (int zone = 0; zone < Zones; zone++)
            {
                Span<float> lanes = RayPairs.Lanes(squares.AsSpan(zone * vectors, vectors));
                for (int pair = 0; pair < Pairs.Count; pair++)
                {
                    parts[Pairs.Sector(pair, Sectors) * Zones + zone] += lanes[pair];
                }
            }

            return parts;
        }
    }

    /// <summary>
    /// How the edges in opposite rays differ, as <c>[ray, pair]</c>. A beam that is stronger or harder on one side shifts the
    /// slopes of a real scan, and leaves its edges where they are.
    /// </summary>
    private (Vector<float>[] Differences, double Mismatch) Detail(double center, int overlap)
    {
        int length = Pairs.Read(DetectorLine.Level(Pairs.Bins, center), overlap, stride: 1, _ours, _theirs);
        int vectors = Pairs.Vectors, run = Math.Clamp(overlap / 2, 1, DetailRun) * vectors;
        var differences = new Vector<float>[length];
        Vector<float> squares = default, unrelated = default;
        for (int i = run; i < length - run + vectors; i++)
        {
            Vector<float> ours = default, theirs = default;
            for (int ahead = i; ahead < i + run; ahead += vectors)
            {
                ours += _ours[ahead] - _ours[ahead - run];
                theirs += _theirs[ahead] - _theirs[ahead - run];
            }

            Vector<float> difference = differences[i] = ours - theirs, isKnown = ~Vector.IsNaN(difference);
            squares += (difference * difference) & isKnown;
            unrelated += (ours * ours + theirs * theirs) & isKnown;
        }

        return (differences, Vector.Sum(unrelated) is > 0 and var total ? Vector.Sum(squares) / total : 1);
    }
}
