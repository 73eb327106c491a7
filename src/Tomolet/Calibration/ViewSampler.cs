using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>Finds the views around any angle, wherever they lie close enough together.</summary>
internal sealed class ViewSampler
{
    /// <summary>Views closer than this, in radians, count as repeats.</summary>
    private const double SameAngle = 1e-4;

    /// <summary>A gap is interpolated over if it lacks at most two views, and is no wider than 45°.</summary>
    private const double MostSteps = 3.5, WidestGap = Math.PI / 4;

    private readonly double[] _angles;
    private readonly int[] _views;
    private readonly double _widestGap;

    public ViewSampler(ScanGeometry geometry)
    {
        List<(int View, double Angle)> distinct = [];
        IEnumerable<double> wrapped = geometry.Angles.Radians.ToArray().Select(Wrap);
        foreach (var (view, angle) in wrapped.Index().OrderBy(view => view.Item))
        {
            if (distinct.Count == 0 || angle - distinct[^1].Angle > SameAngle)
            {
                distinct.Add((view, angle));
            }
        }

        (_angles, _views) = ([.. distinct.Select(view => view.Angle)], [.. distinct.Select(view => view.View)]);
        Step = Statistics.Median([.. _angles.Select((_, i) => AngleAt(i + 1) - AngleAt(i))]);
        _widestGap = Math.Min(MostSteps * Step, WidestGap);
        double[] lacking =
            [.. Enumerable.Range(0, _angles.Length).Where(IsMissing).Select(i => AngleAt(i + 1) - AngleAt(i) - Step)];
        (IsWholeTurn, HasGaps) = (Step <= WidestGap && lacking.Sum() <= ViewSpacing.MostDropped, lacking.Length > 0);
    }

    /// <summary>The distinct angles, in rising order.</summary>
    public IReadOnlyList<double> Angles => _angles;

    /// <summary>The usual gap between views.</summary>
    public double Step { get; }

    /// <summary>Whether the views go all the way round, but for some that were dropped.</summary>
    public bool IsWholeTurn { get; }

    /// <summary>Whether the views leave any range of a whole turn out.</summary>
    public bool HasGaps { get; }

    /// <summary>For each bin, how far the view that measures a direction there lies past that direction.</summary>
    public static double[] Turns(ScanGeometry geometry) =>
        [.. Enumerable.Range(0, geometry.Bins).Select(bin => geometry.Angles.Radians[0] - geometry.Ray(0, bin).Angle)];

    /// <summary>The views that measure one direction in each bin, given their <see cref="Turns"/>.</summary>
    public ViewBlend?[] Locate(double direction, double[] turns, double reach = 0)
    {
        var views = new ViewBlend?[turns.Length];
        for (int bin = 0, before = 0; bin < turns.Length; bin++)
        {
            bool isParallel = bin > 0 && turns[bin] == turns[bin - 1];
            views[bin] = isParallel ? views[bin - 1] : Locate(direction + turns[bin], reach, ref before);
        }

        return views;
    }

    /// <summary>The views that stand for an angle, or null if it was not measured.</summary>
    /// <param name="angle">The angle.</param>
    /// <param name="reach">How many steps beyond the last view of a range to extrapolate.</param>
    public ViewBlend? Locate(double angle, double reach = 0)
    {
        int before = 0;
        return Locate(angle, reach, ref before);
    }

    // The shift keeps an angle that rounds to just under a full turn with its twin at zero.
    private static double Wrap(double angle) => ViewSpacing.Wrap(angle + SameAngle / 3, Math.Tau) - SameAngle / 3;

    // Neighbouring bins mostly lie between the same views, so the last gap is tried before any search.
    private ViewBlend? Locate(double angle, double reach, ref int last)
    {
        angle = Wrap(angle);
        if (!(angle >= AngleAt(last) && angle < AngleAt(last + 1)))
        {
            int found = _angles.AsSpan().BinarySearch(angle);
            last = found >= 0 ? found : ~found - 1;
        }

        int before = last;
        if (IsMissing(before))
        {
            double past = angle - AngleAt(before), ahead = AngleAt(before + 1) - angle, gap = Math.Min(past, ahead);
            if (gap < SameAngle)
            {
                int view = _views[Index(past < ahead ? before : before + 1)];
                return new ViewBlend(view, view, 0);
            }

            before += past < ahead ? -1 : 1;
            if (gap > reach * Step || IsMissing(before))
            {
                return null;
            }
        }

        double share = (angle - AngleAt(before)) / (AngleAt(before + 1) - AngleAt(before));
        return new ViewBlend(_views[Index(before)], _views[Index(before + 1)], (float)share);
    }

    private bool IsMissing(int before) => AngleAt(before + 1) - AngleAt(before) > _widestGap;

    private int Index(int place) =>
        (uint)place < _angles.Length ? place : (place + 2 * _angles.Length) % _angles.Length;

    private double AngleAt(int place) =>
        (uint)place < _angles.Length
            ? _angles[place]
            : _angles[Index(place)] + Math.Tau * ((place - Index(place)) / _angles.Length);
}

/// <summary>A view between two that were measured, <paramref name="Share"/> of the way from the first to the second.</summary>
internal readonly record struct ViewBlend(int First, int Second, float Share)
{
    /// <summary>Its value at one pixel, in views of <paramref name="frame"/> pixels each.</summary>
    public float Read(ReadOnlySpan<float> views, int frame, int pixel)
    {
        float first = views[First * frame + pixel];
        return Share == 0 ? first : first + Share * (views[Second * frame + pixel] - first);
    }
}
