namespace Tomolet;

/// <summary>How views lie around a circle: what range each stands for, and which gaps are missing ranges.</summary>
internal sealed class ViewSpacing
{
    /// <summary>A turn that lacks no more than this in all, in radians, is whole but for some dropped views.</summary>
    public const double MostDropped = Math.PI / 4;

    /// <summary>Views closer than this, in radians, count as repeats.</summary>
    private const double SameAngle = 1e-4;

    /// <summary>A gap that exceeds its neighbours by less is bridged, as for a few dropped views.</summary>
    private const double NarrowestMissing = 4 * Math.PI / 180;

    /// <summary>A gap that lacks at most two views is bridged too.</summary>
    private const double MostUsualGaps = 3.5;

    /// <param name="angles">The views.</param>
    /// <param name="period">π where opposite views measure the same rays, else 2π.</param>
    public ViewSpacing(Angles angles, double period)
    {
        List<(double Angle, List<int> Views)> groups = [];
        double[] wrapped = [.. angles.Radians.ToArray().Select(angle => Wrap(angle + SameAngle / 3, period))];
        foreach ((int view, double angle) in wrapped.Index().OrderBy(view => view.Item))
        {
            if (groups.Count == 0 || angle - groups[^1].Angle > SameAngle)
            {
                groups.Add((angle, []));
            }

            groups[^1].Views.Add(view);
        }

        int count = groups.Count;
        double[] gaps =
            [.. groups.Select((group, i) => (i + 1 < count ? groups[i + 1].Angle : groups[0].Angle + period) - group.Angle)];
        double[] usual = [.. Enumerable.Range(0, count).Select(i => UsualGap(gaps, i))];
        bool[] missing =
            [.. gaps.Select((gap, i) => gap > Math.Max(MostUsualGaps * usual[i], usual[i] + NarrowestMissing))];

        (Weights, Gaps) = (new double[angles.Count], new double[angles.Count]);
        List<(double, double)> missingRanges = [];
        for (int i = 0; i < count; i++)
        {
            double range = (Reach(i, i - 1) + Reach(i - 1, i)) / 2;
            groups[i].Views.ForEach(view => Weights[view] = (count == 1 ? period : range) / groups[i].Views.Count);
            double lacking = (gaps[i] + gaps[(i + count - 1) % count]) / 2 - range;
            groups[i].Views.ForEach(view => Gaps[view] = lacking / groups[i].Views.Count);
            if (missing[i])
            {
                double before = Reach(i, i - 1) / 2, after = Reach(i, i + 1) / 2;
                missingRanges.Add((groups[i].Angle - SameAngle / 3 + before, gaps[i] - before - after));
            }
        }

        Missing = missingRanges;

        // A view reaches into a missing range as far as it does on its other side, and no further.
        double Reach(int gap, int otherGap)
        {
            (gap, otherGap) = ((gap + count) % count, (otherGap + count) % count);
            return !missing[gap] ? gaps[gap] : missing[otherGap] ? usual[gap] : Math.Min(gaps[otherGap], gaps[gap]);
        }
    }

    /// <summary>The range, in radians, that each view stands for. Repeats share theirs.</summary>
    public double[] Weights { get; }

    /// <summary>How much of the missing ranges lies nearest to each view.</summary>
    public double[] Gaps { get; }

    /// <summary>The ranges that no view stands for.</summary>
    public IReadOnlyList<(double Start, double Width)> Missing { get; }

    public static double Wrap(double angle, double period) => angle - period * Math.Floor(angle / period);

    /// <summary>
    /// The second widest of the eight gaps around one: random angles then seldom stand out, and two wedges still do.
    /// </summary>
    private static double UsualGap(double[] gaps, int index)
    {
        int[] neighbours = [.. Enumerable.Range(index - 4, 9)
            .Select(i => (i + 4 * gaps.Length) % gaps.Length)
            .Distinct()
            .Where(i => i != index)];
        return neighbours.Select(i => gaps[i]).OrderDescending().Take(neighbours.Length > 3 ? 2 : 1).LastOrDefault();
    }
}
