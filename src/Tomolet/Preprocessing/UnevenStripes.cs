using System.Numerics.Tensors;

namespace Tomolet.Preprocessing;

/// <summary>
/// Removes lasting stripes whose bins differ in height. Such a stripe adds the same bends to every view, and summing them twice
/// gives its heights, which come back to zero. The edges of an object move; those that do not are round, have twins across the
/// axis, and do not come back.
/// </summary>
internal sealed class UnevenStripes(BendMap bends, int bins, StillAxis axis)
{
    /// <summary>A lasting bend passes this many of its standard errors, and this many times the usual one.</summary>
    private const float LeastDeviations = 4;

    /// <summary>As shares of a stripe's height: what its bends leave over, and the bends beside it.</summary>
    private const float MostLeftOver = 0.5f, MostBeside = 0.3f;

    /// <summary>Bends across the axis are a twin once they pass this share of the stripe's largest.</summary>
    private const float LeastTwin = 0.4f;

    /// <summary>An edge this many bins from the axis, or from its twin's place, can stay in its bin for most views.</summary>
    private const int Play = 2;

    /// <summary>Each bin's median bend, and its standard error.</summary>
    private readonly float[] _medians = new float[bins], _errors = new float[bins];

    private readonly float[] _scratch = new float[Math.Max(bins, bends.Blocks)];

    /// <summary>Call this before <see cref="Remove"/>, and again when the bends have changed.</summary>
    /// <returns>The least height that stands out from the bends which last all over the detector.</returns>
    public float MeasureBends()
    {
        for (int bin = 1; bin < bins - 1; bin++)
        {
            Span<float> known = bends.Known(bin, _scratch);
            bool isSeen = 3 * known.Length > bends.Blocks;
            _medians[bin] = isSeen ? Statistics.Quantile(known) : 0;
            _errors[bin] = isSeen ? Statistics.Scatter(known, _medians[bin]) / MathF.Sqrt(known.Length) : 0;
        }

        _medians.CopyTo(_scratch, 0);
        return LeastDeviations * Statistics.Scatter(_scratch.AsSpan(0, bins));
    }

    /// <summary>Takes the stripes out of the sinogram that the bends were measured in, without allocating.</summary>
    public StripeTally Remove(Span<float> sinogram, float least)
    {
        bool Lasts(int bin) => Math.Abs(_medians[bin]) > Math.Max(least, LeastDeviations * _errors[bin]);
        StripeTally tally = default;
        for (int before = 2; before < bins - 2; before++)
        {
            (int best, float bestFlaw) = (0, 1);
            for (int after = before + 2; Lasts(before) && after < Math.Min(bins - 2, before + Stripe.Widest(bins) + 2); after++)
            {
                (best, bestFlaw) = Lasts(after) && Flaw(before, after) is var flaw && flaw < bestFlaw
                    ? (after, flaw)
                    : (best, bestFlaw);
            }

            if (best > 0 && !StandsStill(before, best))
            {
                Span<float> heights = Heights(before, best, out _);
                for (int first = before + 1; first < sinogram.Length; first += bins)
                {
                    TensorPrimitives.Subtract(sinogram.Slice(first, heights.Length), heights, sinogram[first..]);
                }

                (tally, before) = (tally + new StripeTally(1, Largest(heights)), best);
            }
        }

        return tally;
    }

    private static float Largest(ReadOnlySpan<float> values) =>
        values.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(values));

    /// <summary>Under 1 if the bends from one bin to another are those of a stripe between them.</summary>
    private float Flaw(int before, int after)
    {
        float height = Largest(Heights(before, after, out float leftOver));
        float beside = Math.Max(Math.Abs(_medians[before - 1]), Math.Abs(_medians[after + 1]));
        return Math.Max(leftOver / MostLeftOver, beside / MostBeside) / height;
    }

    /// <summary>The heights between two bins that fit best. None give bends along a line, so that part is left over.</summary>
    private Span<float> Heights(int before, int after, out float leftOver)
    {
        (int count, float sum, float moment) = (after - before + 1, 0, 0);
        float middle = (before + after) / 2f;
        for (int bin = before; bin <= after; bin++)
        {
            (sum, moment) = (sum + _medians[bin], moment + (bin - middle) * _medians[bin]);
        }

        (float slope, float rise, float height) = (12 * moment / (count * (count * count - 1f)), 0, 0);
        for (int bin = before; bin < after - 1; bin++)
        {
            rise += _medians[bin] - sum / count - slope * (bin - middle);
            _scratch[bin - before] = height += rise;
        }

        leftOver = Math.Max(Math.Abs(sum), Math.Abs(moment));
        return _scratch.AsSpan(0, count - 2);
    }

    /// <summary>Whether these bends could be those of something round about the axis.</summary>
    private bool StandsStill(int before, int after)
    {
        int first = Math.Clamp((int)Math.Round(2 * axis.Center) - after - Play, 0, bins);
        int end = Math.Clamp((int)Math.Round(2 * axis.Center) - before + Play + 1, 0, bins);
        return axis.IsWire(before + 1, after)
            || Largest(_medians.AsSpan(first..end)) > LeastTwin * Largest(_medians.AsSpan(before..(after + 1)));
    }
}
