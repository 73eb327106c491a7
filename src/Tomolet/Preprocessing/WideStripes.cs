using System.Numerics.Tensors;

namespace Tomolet.Preprocessing;

/// <summary>
/// Removes lasting stripes whose bins differ in height, up to a tenth of the detector wide. Their steps are sharp, stay at one
/// border and cancel out. The edges of an object move; those that do not are round, and have twins across the axis.
/// </summary>
internal sealed class WideStripes(StepMap steps, int views, int bins, StillAxis axis)
{
    /// <summary>A step passes this many of its standard errors, and this many times the usual one.</summary>
    private const float LeastDeviations = 5;

    /// <summary>A step under this share of the largest line integral does no harm.</summary>
    private const float LeastShare = 0.008f;

    /// <summary>As shares of a stripe's height: how far it may change, its steps fail to cancel, and the rest bend.</summary>
    private const float MostChange = 0.5f, MostLeftOver = 0.3f, MostBend = 0.45f;

    /// <summary>The change where the object is rough; and the bend where a round edge would show its twin anyway.</summary>
    private const float MostRoughChange = 0.75f, MostTwinlessBend = 0.8f;

    /// <summary>The bend over a short arc.</summary>
    private const float MostShortArcBend = 0.25f;

    /// <summary>A step counts if it passes this share of the largest one within the next number of borders.</summary>
    private const float LeastNearShare = 0.4f;

    private const int Near = 3;

    /// <summary>The borders at each end that lack the neighbours to be judged by.</summary>
    private const int Margin = 2;

    private readonly float[] _medians = new float[bins - 1], _lasting = new float[bins - 1];
    private readonly float[] _scratch = new float[Math.Max(views, bins)];

    public static int Widest(int bins) => Math.Max(12, bins / 10);

    /// <summary>Takes the stripes out of the sinogram that the steps were measured in, without allocating.</summary>
    public StripeTally Remove(Span<float> sinogram)
    {
        double center = axis.Center;
        FindLastingSteps(LeastShare * Math.Abs(TensorPrimitives.MaxMagnitude(sinogram)));
        StripeTally tally = default;
        for (int first = 0; first < steps.Borders; first++)
        {
            if (_lasting[first] == 0 || Close(first) is not var (last, height)
                || Math.Abs(_lasting[first]) < MostLeftOver * height)
            {
                continue;
            }

            bool showsTwin = 2 * center - last > Margin + 1 && 2 * center - first < steps.Borders - Margin;
            float mostBend = axis.IsShortArc ? MostShortArcBend : showsTwin ? MostTwinlessBend : MostBend;
            if (axis.IsWire(first + 1, last + 1) || HasTwin(first, center) || HasTwin(last, center)
                || Bend(sinogram, first, last) > mostBend * height)
            {
                continue;
            }

            float leftOver = TensorPrimitives.Sum<float>(_lasting.AsSpan(first..(last + 1))), offset = -leftOver / 2;
            for (int bin = first + 1; bin <= last; bin++)
            {
                offset += _lasting[bin - 1];
                for (int i = bin; i < sinogram.Length; i += bins)
                {
                    sinogram[i] -= offset;
                }
            }

            (tally, first) = (tally + new StripeTally(1, height), last);
        }

        return tally;
    }

    private void FindLastingSteps(float least)
    {
        for (int border = 0; border < steps.Borders; border++)
        {
            _scratch[border] = _medians[border] = steps.Median(border, ..) is var median and not float.NaN ? median : 0;
        }

        least = Math.Max(least, LeastDeviations * Statistics.Scatter(_scratch.AsSpan(0, steps.Borders)));
        for (int border = 0; border < steps.Borders; border++)
        {
            float step = _medians[border], size = Math.Abs(step);
            bool lasts = border >= Margin && border < steps.Borders - Margin && size > least;
            float scatter = lasts ? steps.Scatter(border, .., step) : 0;
            lasts &= size > LeastDeviations * scatter / MathF.Sqrt(views);
            for (int third = 0; third < 3 && lasts; third++)
            {
                float part = steps.Median(border, (third * views / 3)..((third + 1) * views / 3));
                lasts = float.IsNaN(part)
                    || Math.Abs(part - step) < Math.Clamp(scatter, MostChange * size, MostRoughChange * size);
            }

            _lasting[border] = lasts ? step : 0;
        }

        // Beside a stripe, the object's own faint steps would keep it from closing.
        _lasting.CopyTo(_scratch, 0);
        for (int border = 0; border < steps.Borders; border++)
        {
            Span<float> near = _scratch.AsSpan(Math.Max(0, border - Near)..Math.Min(steps.Borders, border + Near + 1));
            bool isFaint = Math.Abs(_lasting[border]) < LeastNearShare * Math.Abs(TensorPrimitives.MaxMagnitude(near));
            _lasting[border] = isFaint ? 0 : _lasting[border];
        }
    }

    /// <summary>The border at which the steps from this one on have cancelled out, and how high they led.</summary>
    private (int Last, float Height)? Close(int first)
    {
        float level = 0, height = 0;
        for (int border = first; border < steps.Borders && border <= first + Widest(bins); border++)
        {
            level += _lasting[border];
            height = Math.Max(height, Math.Abs(level));
            if (Math.Abs(level) < MostLeftOver * height)
            {
                return (border, height);
            }
        }

        return null;
    }

    private bool HasTwin(int border, double center)
    {
        double mirror = 2 * center - border - 1;
        for (int twin = Math.Max(0, (int)Math.Ceiling(mirror - 1)); twin <= Math.Min(mirror + 1, steps.Borders - 1); twin++)
        {
            if (-_medians[twin] / _medians[border] is > 0.6f and < 1.7f)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The sharpest lasting bend that would be left beside the stripe's two ends.</summary>
    private float Bend(ReadOnlySpan<float> sinogram, int first, int last)
    {
        float sharpest = 0;
        for (int bin = Math.Max(1, first - 1); bin <= Math.Min(bins - 2, last + 2); bin++)
        {
            int count = 0;
            for (int view = 0, i = bin; view < views; view++, i += bins)
            {
                _scratch[count] = sinogram[i - 1] - 2 * sinogram[i] + sinogram[i + 1];
                count += float.IsNaN(steps[bin - 1][view] + steps[bin][view]) ? 0 : 1;
            }

            float bend = count == 0
                ? 0
                : Statistics.Quantile(_scratch.AsSpan(0, count)) - (_lasting[bin] - _lasting[bin - 1]);
            sharpest = bin <= first + 2 || bin >= last - 1 ? Math.Max(sharpest, Math.Abs(bend)) : sharpest;
        }

        return sharpest;
    }
}
