using System.Numerics.Tensors;

namespace Tomolet.Preprocessing;

/// <summary>Averages one row of some flat or dark frames, without the frames and values that do not belong.</summary>
/// <param name="OddFrames">The frames that were left out: unlit flats, or lit darks.</param>
/// <param name="Zingers">The single values that were left out.</param>
/// <param name="Level">The usual value of a good frame.</param>
/// <param name="Noise">The deviation that is left in the average; 0 if there is one frame.</param>
internal readonly record struct FrameAverage(int OddFrames, int Zingers, float Level, float Noise)
{
    /// <summary>A flat is odd if its level is this share off the usual one.</summary>
    private const float MostLevelError = 0.2f;

    /// <summary>A zinger stands out by this many deviations, and by this share of the open beam.</summary>
    private const float ZingerDeviations = 8, LeastZinger = 0.01f;

    /// <summary>Averages flats <c>[frame, bin]</c> into <paramref name="mean"/>.</summary>
    public static FrameAverage OfFlats(ReadOnlySpan<float> frames, Span<float> mean)
    {
        // However many are unlit, the brightest is not.
        float[] levels = Levels(frames, mean.Length);
        float brightest = levels.Max();
        float usual = Statistics.Quantile([.. levels.Where(level => level >= brightest - Math.Abs(brightest) / 2)]);
        return Average(frames, levels, usual, MostLevelError * Math.Abs(usual), LeastZinger * Math.Abs(usual), mean);
    }

    /// <summary>Averages darks <c>[frame, bin]</c> into <paramref name="mean"/>.</summary>
    public static FrameAverage OfDarks(ReadOnlySpan<float> frames, float openBeam, Span<float> mean)
    {
        float[] levels = Levels(frames, mean.Length);
        float least = LeastZinger * Math.Abs(openBeam);
        return Average(frames, levels, Statistics.Quantile([.. levels]), least, least, mean);
    }

    private static float[] Levels(ReadOnlySpan<float> frames, int bins)
    {
        float[] values = frames.ToArray();
        return [.. Enumerable.Range(0, values.Length / bins).Select(frame =>
            Statistics.Quantile(values.AsSpan(frame * bins, bins), 0.75))];
    }

    private static FrameAverage Average(
        ReadOnlySpan<float> frames, float[] levels, float usual, float mostLevelError, float leastZinger, Span<float> mean)
    {
        int bins = mean.Length, zingers = 0;
        int[] good = [.. Enumerable.Range(0, levels.Length).Where(frame => Math.Abs(levels[frame] - usual) <= mostLevelError)];
        float[] column = new float[good.Length], changes = new float[bins];
        TensorPrimitives.Subtract(frames.Slice(good[0] * bins, bins), frames.Slice(good[^1] * bins, bins), changes);
        float noise = Statistics.Scatter(changes, Statistics.Quantile(changes)) / MathF.Sqrt(2);
        for (int bin = 0; bin < bins; bin++)
        {
            for (int i = 0; i < good.Length; i++)
            {
                column[i] = frames[good[i] * bins + bin] - levels[good[i]];
            }

            // Of two values the lower one counts, as a zinger only adds. Brighter bins are noisier.
            float middle = Statistics.Quantile(column), brightness = usual > 0 ? Math.Max(1, 1 + middle / usual) : 1;
            float most = middle + Math.Max(ZingerDeviations * noise, leastZinger) * brightness, sum = 0;
            int kept = 0;
            foreach (int frame in good)
            {
                float value = frames[frame * bins + bin];
                (sum, kept) = value - levels[frame] > most ? (sum, kept) : (sum + value, kept + 1);
            }

            (mean[bin], zingers) = (sum / kept, zingers + good.Length - kept);
        }

        return new(levels.Length - good.Length, zingers, usual, noise / MathF.Sqrt(good.Length));
    }
}
