using System.Numerics.Tensors;

namespace Tomolet.Preprocessing;

/// <summary>
/// Removes stripes of one height, in all views or some. Each is a rectangle in the sinogram, with one step all around it.
/// One clear side, or two matching ends, suggest a height. The best rectangle of that height is then judged by its whole rim, so
/// the object's outline or metal may hide some of it. An edge lies before the bin of its number.
/// </summary>
internal sealed class BoxStripes
{
    /// <summary>One stripe must have this merit. A detector that draws one draws others, so any merit does for those.</summary>
    private const float Sure = 0.42f;

    /// <summary>A gap between like stripes looks like one, so the leftmost with this share of the best merit leads.</summary>
    private const float NearBest = 0.6f;

    /// <summary>A side suggests a height if, in a run of blocks, its votes pass the first number by the second in all.</summary>
    private const float SideBar = 0.3f, LeastSide = 1.2f;

    /// <summary>In a quick search, the second is this much for each block.</summary>
    private const float LeastQuickSide = 0.1f;

    /// <summary>Two measures of one height differ by under this share of it.</summary>
    private const float MostMismatch = 0.3f;

    /// <summary>In votes at a side: one at an end, an end of the scan, and what a bin of width costs each block.</summary>
    private const float EndWeight = 1.5f, ScanEnd = 1, WidthCost = 0.01f;

    /// <summary>The four jumps beside a stripe's ends add up to less than this share of its height.</summary>
    private const float MostUnrest = 1;

    /// <summary>If a gap did lead, its neighbours are now one stripe, which may be this wide and have a hidden side.</summary>
    private const int WidestJoined = 30;

    private readonly int _views, _bins, _widest;
    private readonly bool _isQuick;
    private readonly BendMap _bends;
    private readonly JumpMap _jumps;
    private readonly StripeJudge _judge;

    /// <summary>The best stripe that each edge suggests, and its merit.</summary>
    private readonly Stripe[] _stripes;
    private readonly float[] _merits;

    /// <summary>For each view, the votes that the bins of the rectangle in hand begin there, and that they end.</summary>
    private readonly float[] _onsets, _endings;

    private float _least, _lastHeight;

    /// <param name="bends">The sinogram's bends, which are kept up to date.</param>
    /// <param name="views">The views of a sinogram.</param>
    /// <param name="bins">Its bins.</param>
    /// <param name="axis">What stands still in it.</param>
    /// <param name="isQuick">Whether to look only for stripes with a long, clear side.</param>
    public BoxStripes(BendMap bends, int views, int bins, StillAxis axis, bool isQuick)
    {
        (_views, _bins, _widest, _isQuick) = (views, bins, Math.Max(Stripe.Widest(bins), WidestJoined), isQuick);
        (_bends, _jumps) = (bends, new JumpMap(views, bins));
        _judge = new StripeJudge(_bends, views, bins, axis);
        (_stripes, _merits, _onsets, _endings) = (new Stripe[bins], new float[bins], new float[views + 1], new float[views + 1]);
    }

    /// <summary>Takes the stripes out of the sinogram that the bends were measured in, without allocating.</summary>
    public StripeTally Remove(Span<float> sinogram, ReadOnlySpan<bool> measured, float leastHeight)
    {
        _least = leastHeight;
        var rim = new StripeRim(_bends, _jumps, sinogram, measured);
        StripeTally tally = default;
        for (var stripe = new Stripe(0, _bins, 0, _views, 0); tally.Count < _bins;)
        {
            // Only what the last stripe changed is examined again; at first, that is everything.
            _jumps.Forget(stripe.First, stripe.End);
            _lastHeight = stripe.Height;
            for (int edge = Math.Max(2, stripe.First - _widest - 2); edge < Math.Min(_bins - 1, stripe.End + _widest + 3); edge++)
            {
                Examine(rim, edge);
            }

            float best = TensorPrimitives.Max<float>(_merits);
            if (!(best > (tally.Count == 0 ? Sure : 0)))
            {
                break;
            }

            stripe = _stripes[FirstAbove(NearBest * best)];
            tally += new StripeTally(1, Math.Abs(stripe.Height));
            for (int view = stripe.From; view < stripe.To; view++)
            {
                Span<float> line = sinogram.Slice(view * _bins + stripe.First, stripe.Width);
                TensorPrimitives.Subtract(line, stripe.Height, line);
            }

            _bends.Measure(sinogram, measured, stripe.First - 1, stripe.End + 1);
        }

        return tally;
    }

    private int FirstAbove(float merit)
    {
        int edge = 0;
        while (_merits[edge] < merit)
        {
            edge++;
        }

        return edge;
    }

    private void Examine(StripeRim rim, int edge)
    {
        _merits[edge] = 0;
        Grow(rim, edge, SideStep(edge, inner: 1), _widest);

        // The two sides of a single bin both bend it.
        Grow(rim, edge, SideStep(edge, inner: 2), 1);
        if (!_isQuick && _merits[edge] < Sure)
        {
            Grow(rim, edge, EndStep(rim, edge), Stripe.Narrow);
        }
    }

    /// <summary>The step that an edge shows most clearly in a run of blocks, or 0.</summary>
    /// <param name="edge">The edge.</param>
    /// <param name="inner">How many steps the bin after it bends the other way.</param>
    private float SideStep(int edge, int inner)
    {
        ReadOnlySpan<float> before = _bends[edge - 1], after = _bends[edge];
        float variance = _bends.Variance(edge), lowest = Math.Max(_least, 1.5f * MathF.Sqrt(variance));
        (float best, float found) = (Math.Max(LeastSide, _isQuick ? LeastQuickSide * before.Length : 0), 0);
        for (int block = 0; block < before.Length; block++)
        {
            float step = (before[block] - after[block]) / (1 + inner), size = Math.Abs(step);
            if (size > lowest && Math.Abs(before[block] - step) < MostMismatch * size
                && Math.Abs(step - found) > MostMismatch / 4 * size && BestRun(edge, step, inner) is var run && run > best)
            {
                (best, found) = (run, step);
            }
        }

        return found;
    }

    /// <summary>By how much an edge's votes for a step pass the bar, in its best run of blocks.</summary>
    private float BestRun(int edge, float step, int inner)
    {
        ReadOnlySpan<float> before = _bends[edge - 1], after = _bends[edge];
        (float variance, float sum, float best) = (_bends.Variance(edge), 0, 0);
        for (int block = 0; block < before.Length; block++)
        {
            float votes =
                StripeRim.Vote(before[block], step, step, variance) + StripeRim.Vote(after[block], -inner * step, step, variance);
            sum = float.IsNaN(before[block] + after[block]) ? sum : Math.Max(0, sum + votes / 2 - SideBar);
            best = Math.Max(best, sum);
        }

        return best;
    }

    /// <summary>The largest sudden jump of the bin after an edge that a later one undoes, or 0.</summary>
    private float EndStep(StripeRim rim, int edge)
    {
        float lowest = Math.Max(_least, 4 * MathF.Sqrt(JumpMap.Variance * _bends.ValueVariance(edge))), found = 0;
        ReadOnlySpan<float> jumps = rim.Jumps(edge), beside = rim.Jumps(edge - 1);
        for (int from = 1; from < _views; from++)
        {
            float jump = jumps[from], size = Math.Abs(jump);
            bool isCorner = size > lowest && !(beside[from] / jump > 1 - MostMismatch);
            for (int to = from + _judge.FewestViews; isCorner && to < _views; to++)
            {
                if (Math.Abs(jumps[to] + jump) < MostMismatch * size
                    && !(Unrest(jumps, from) + Unrest(jumps, to) > MostUnrest * size))
                {
                    (found, lowest, isCorner) = ((jump - jumps[to]) / 2, size, false);
                }
            }
        }

        return found;

        static float Unrest(ReadOnlySpan<float> jumps, int view) => Math.Abs(jumps[view - 1]) + Math.Abs(jumps[view + 1]);
    }

    /// <summary>How far from an edge its stripe's other side can be. Only a narrow stripe may have that side hidden.</summary>
    private int Reach(int edge, int outward, float step, int widest)
    {
        bool mayBeJoined = Math.Abs(outward * step + _lastHeight) < MostMismatch * Math.Abs(step);
        int reach = Math.Min(widest, outward > 0 ? _bins - 2 - edge : edge - 2);
        reach = mayBeJoined ? reach : Math.Min(reach, Stripe.Widest(_bins));
        while (reach > (mayBeJoined ? WidestJoined : Stripe.Narrow) && BestRun(edge + outward * reach, -step, 1) < LeastSide)
        {
            reach--;
        }

        return reach;
    }

    /// <summary>Judges the best rectangle that has this step at an edge, and the best that also lasts.</summary>
    private void Grow(StripeRim rim, int edge, float step, int widest)
    {
        if (step == 0)
        {
            return;
        }

        (Stripe Stripe, float Score) best = default, lasting = default;
        foreach (int outward in (ReadOnlySpan<int>)[1, -1])
        {
            Array.Clear(_onsets);
            Array.Clear(_endings);
            for (int width = 1, reach = Reach(edge, outward, step, widest); width <= reach; width++)
            {
                int other = edge + outward * width;
                Stripe whole = new(Math.Min(edge, other), Math.Max(edge, other), 0, _views, outward * step);
                rim.AddEndVotes(outward > 0 ? other - 1 : other, whole.Height, _onsets, _endings);
                (Stripe part, float score, float sides) = Stretch(rim, whole);
                sides -= WidthCost * whole.Width * _bends.Blocks;
                best = score > best.Score ? (part, score) : best;
                lasting = sides > lasting.Score ? (whole, sides) : lasting;
            }
        }

        Offer(rim, edge, best.Stripe);
        Offer(rim, edge, lasting.Stripe == best.Stripe ? default : lasting.Stripe);
    }

    /// <summary>The run of views that gives a stripe the best rim, its score, and that of its sides in all views.</summary>
    private (Stripe Part, float Score, float Sides) Stretch(StripeRim rim, Stripe whole)
    {
        (Stripe best, float score, float sum, float all, int from) = (default, 0, ScanEnd, 0, 0);
        for (int block = 0, view = 0; block < _bends.Blocks; block++)
        {
            (int end, float sides) = (_bends.Start(block + 1), rim.SideVotes(whole, block));
            all += sides;
            for (float share = sides / (end - view); view < end; view++)
            {
                (sum, from) = EndWeight * _onsets[view] > sum ? (EndWeight * _onsets[view], view) : (sum, from);
                sum += share;
                if (sum + (view + 1 == _views ? ScanEnd : EndWeight * _endings[view + 1]) is var closed && closed > score)
                {
                    (best, score) = (whole with { From = from, To = view + 1 }, closed);
                }
            }
        }

        return (best, score, all);
    }

    private void Offer(StripeRim rim, int edge, Stripe stripe)
    {
        if (stripe.To - stripe.From >= _judge.FewestViews && rim.Refit(stripe) is var fitted && Math.Abs(fitted.Height) > _least
            && _judge.Merit(rim, fitted) is var merit && merit > _merits[edge])
        {
            (_stripes[edge], _merits[edge]) = (fitted, merit);
        }
    }
}
