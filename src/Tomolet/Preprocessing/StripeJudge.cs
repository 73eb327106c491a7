namespace Tomolet.Preprocessing;

/// <summary>
/// Tells a stripe from a part of the object, by the votes of its rim. An edge of the object that stands still is round, and has a
/// twin across the axis; one that lingers for a while comes and goes gradually.
/// </summary>
/// <param name="bends">The sinogram's bends.</param>
/// <param name="views">Its views.</param>
/// <param name="bins">Its bins.</param>
/// <param name="axis">What stands still in it.</param>
internal sealed class StripeJudge(BendMap bends, int views, int bins, StillAxis axis)
{
    /// <summary>A mean vote is doubted by this, over the root of its number of blocks.</summary>
    private const float Chance = 0.4f;

    /// <summary>A lasting stripe's better side must pass the first vote, and its other side the second.</summary>
    private const float LeastClearSide = 0.15f, LeastHiddenSide = -0.25f;

    /// <summary>Under this vote a side is no evidence, and a stripe with such a side only goes along with surer ones.</summary>
    private const float SeenSide = 0.1f;

    /// <summary>A stripe that would have no merit keeps this share of its votes, and so comes last.</summary>
    private const float DoubtfulShare = 0.01f;

    /// <summary>What the votes lose over the shortest arcs, and for a stripe in some views only.</summary>
    private const float ShortArcDoubt = 0.28f, PartialDoubt = 0.22f;

    /// <summary>Ends count from this vote on, by the next number for each of their bins but one.</summary>
    private const float UsualEnds = 0.3f, EndBinWeight = 0.25f;

    /// <summary>Ends must pass this vote; near the axis, where noise would give a wire an end, the next.</summary>
    private const float LeastEnds = 0.05f, LeastWireEnds = 0.6f;

    /// <summary>A thin wall can stay in its bins for this share of the views, so a shorter stripe is doubted more.</summary>
    private const float LongShare = 0.2f, ShortDoubt = 0.15f;

    /// <summary>A step across the axis is a twin once it passes this share of the stripe's.</summary>
    private const float LeastTwin = 0.75f;

    /// <summary>A thin wall's twin can be sampled down to this share. If both sides have one, the votes lose the next.</summary>
    private const float FaintTwin = 0.3f, TwinDoubt = 0.2f;

    /// <summary>No tube's wall casts a flat shadow this wide with both sides this clear, so its twin is another stripe.</summary>
    private const float FlatWidth = 3, FlatSide = 0.7f;

    private readonly float[] _steps = new float[bends.Blocks];

    /// <summary>A stripe in some views must last this many, and be absent from as many.</summary>
    public int FewestViews { get; } = Math.Max(8, views / 20);

    /// <summary>Above 0 for a likely stripe, and about 1 for a plain one.</summary>
    public float Merit(StripeRim rim, Stripe stripe)
    {
        SideVote left = rim.Side(stripe, stripe.First), right = rim.Side(stripe, stripe.End);
        float mean = (left.Mean + right.Mean) / 2, chance = Chance / MathF.Sqrt((left.Blocks + right.Blocks) / 2f);
        if (stripe.To - stripe.From < views)
        {
            return mean > 0 ? OfPartial(rim, stripe, mean - chance) : 0;
        }

        float worse = Math.Min(left.Least, right.Least);
        bool isOffAxis = stripe.First > axis.Center || stripe.End - 1 < axis.Center;
        (float leftTwin, float rightTwin) = isOffAxis && stripe.Width >= FlatWidth && worse > FlatSide
            ? (0, 0)
            : (Twin(stripe.First, stripe.Height), Twin(stripe.End, -stripe.Height));
        bool ownsLeft = left.Least > LeastClearSide && leftTwin <= LeastTwin;
        bool ownsRight = right.Least > LeastClearSide && rightTwin <= LeastTwin;
        float doubt = chance + Math.Max(0, SeenSide - worse) + (Math.Min(leftTwin, rightTwin) > FaintTwin ? TwinDoubt : 0);
        doubt += !axis.IsShortArc ? 0 : ownsLeft && ownsRight ? ShortArcDoubt * axis.Shortness : 1;
        return axis.IsWire(stripe.First, stripe.End) || worse < LeastHiddenSide || !(ownsLeft || ownsRight)
            ? 0
            : Math.Max(DoubtfulShare * mean, mean - doubt);
    }

    private float OfPartial(StripeRim rim, Stripe stripe, float sides)
    {
        (float onset, float ending) = (rim.End(stripe, stripe.From, 1), rim.End(stripe, stripe.To, -1));
        (float ends, int length) = (float.MinNumber(onset, ending), stripe.To - stripe.From);
        int endBins = float.IsNaN(onset + ending) ? stripe.Width : 2 * stripe.Width;
        bool isPossible = length >= FewestViews && views - length >= FewestViews
            && ends > (axis.IsWire(stripe.First, stripe.End) ? LeastWireEnds : LeastEnds);
        float shortness = Math.Max(0, LongShare * views / length - 1);
        return isPossible
            ? sides + Math.Min(1, EndBinWeight * (endBins - 1)) * (ends - UsualEnds) - PartialDoubt - ShortDoubt * shortness
            : 0;
    }

    /// <summary>The share of an edge's step that shows across the axis.</summary>
    private float Twin(int edge, float step)
    {
        float largest = 0;
        double mirror = 2 * axis.Center + 1 - edge;
        for (int twin = Math.Max(2, (int)Math.Ceiling(mirror - 1)); twin <= Math.Min(mirror + 1, bins - 2); twin++)
        {
            int count = 0;
            for (int block = 0; block < bends.Blocks; block++)
            {
                _steps[count] = (bends[twin][block] - bends[twin - 1][block]) / (2 * step);
                count += float.IsNaN(_steps[count]) ? 0 : 1;
            }

            largest = count > 0 ? Math.Max(largest, Statistics.Quantile(_steps.AsSpan(0, count))) : largest;
        }

        return largest;
    }
}
