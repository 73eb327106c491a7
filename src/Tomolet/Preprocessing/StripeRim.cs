namespace Tomolet.Preprocessing;

/// <summary>The mean vote of a side's two bins, that of the worse one, and the blocks that voted.</summary>
internal readonly record struct SideVote(float Mean, float Least, int Blocks);

/// <summary>
/// What a sinogram says of a stripe's rim: the bends along its two sides, and the jumps at its ends. Each gives a vote: near 1 if
/// it is what the stripe would cause, near −1 if it is nothing, and near 0 if the object or the noise hides it.
/// </summary>
internal readonly ref struct StripeRim(BendMap bends, JumpMap jumps, ReadOnlySpan<float> sinogram, ReadOnlySpan<bool> measured)
{
    /// <summary>A vote halves this share of the height from its mark, noise aside.</summary>
    private const float Tolerance = 0.2f;

    private const int FitRounds = 3;

    private readonly ReadOnlySpan<float> _sinogram = sinogram;
    private readonly ReadOnlySpan<bool> _measured = measured;

    public static float Vote(float found, float mark, float height, float variance) =>
        float.IsNaN(found) ? 0 : Closeness(found - mark, height, variance) - Closeness(found, height, variance);

    public ReadOnlySpan<float> Jumps(int bin) => jumps.Of(_sinogram, _measured, bin);

    /// <summary>Adds, for each view, a bin's vote that a stripe begins there and that it ends there.</summary>
    public void AddEndVotes(int bin, float height, Span<float> onsets, Span<float> endings)
    {
        float variance = JumpVariance(bin);
        ReadOnlySpan<float> found = Jumps(bin);
        for (int view = 0; view < found.Length; view++)
        {
            onsets[view] += Vote(found[view], height, height, variance);
            endings[view] += Vote(found[view], -height, height, variance);
        }
    }

    /// <summary>The sum of the four votes of a stripe's sides in one block.</summary>
    public float SideVotes(Stripe stripe, int block) =>
        BendVote(stripe, stripe.First - 1, block) + BendVote(stripe, stripe.First, block)
        + BendVote(stripe, stripe.End - 1, block) + BendVote(stripe, stripe.End, block);

    /// <summary>The votes of the bins before and at an edge, over the blocks that lie in the stripe.</summary>
    public SideVote Side(Stripe stripe, int edge)
    {
        ((float before, int some), (float after, int others)) = (MeanVote(stripe, edge - 1), MeanVote(stripe, edge));
        return new((before + after) / 2, Math.Min(before, after), Math.Max(some, others));
    }

    /// <summary>The mean vote of the jumps into a view; NaN if none were measured.</summary>
    public float End(Stripe stripe, int view, int sign)
    {
        (float sum, int count) = (0, 0);
        for (int bin = stripe.First; bin < stripe.End; bin++)
        {
            float jump = Jumps(bin)[view];
            sum += Vote(jump, sign * stripe.Height, stripe.Height, JumpVariance(bin));
            count += float.IsNaN(jump) ? 0 : 1;
        }

        return sum / count;
    }

    /// <summary>The stripe with the height that those parts of its rim give which agree with it.</summary>
    public Stripe Refit(Stripe stripe)
    {
        for (int round = 0; round < FitRounds; round++)
        {
            (float sum, float total) = (0, 0);
            for (int bin = stripe.First - 1; bin <= stripe.End; bin++)
            {
                for (int block = FirstBlock(stripe); stripe.Bend(bin) != 0 && bends.Start(block + 1) <= stripe.To; block++)
                {
                    Add(bends[bin][block], stripe.Bend(bin), bends.Variance(bin));
                }

                if (bin >= stripe.First && bin < stripe.End)
                {
                    Add(Jumps(bin)[stripe.From], 1, JumpVariance(bin));
                    Add(Jumps(bin)[stripe.To], -1, JumpVariance(bin));
                }
            }

            stripe = total > 0 ? stripe with { Height = sum / total } : stripe;

            void Add(float found, int times, float variance)
            {
                float closeness = Closeness(found - times * stripe.Height, stripe.Height, variance);
                float floor = Tolerance * stripe.Height / 4, weight = closeness * closeness / (variance + floor * floor);
                (sum, total) = float.IsNaN(found) ? (sum, total) : (sum + weight * found * times, total + weight * times * times);
            }
        }

        return stripe;
    }

    private static float Closeness(float error, float height, float variance)
    {
        float reach = Tolerance * Tolerance * height * height + 2 * variance;
        return reach / (reach + error * error);
    }

    private float JumpVariance(int bin) => JumpMap.Variance * bends.ValueVariance(bin);

    private int FirstBlock(Stripe stripe) => stripe.From == 0 ? 0 : bends.BlockOf(stripe.From - 1) + 1;

    private float BendVote(Stripe stripe, int bin, int block) =>
        Vote(bends[bin][block], stripe.Bend(bin) * stripe.Height, stripe.Height, bends.Variance(bin));

    private (float Mean, int Blocks) MeanVote(Stripe stripe, int bin)
    {
        (float sum, int count) = (0, 0);
        for (int block = FirstBlock(stripe); bends.Start(block + 1) <= stripe.To; block++)
        {
            (sum, count) = (sum + BendVote(stripe, bin, block), count + (float.IsNaN(bends[bin][block]) ? 0 : 1));
        }

        return (sum / Math.Max(count, 1), count);
    }
}
