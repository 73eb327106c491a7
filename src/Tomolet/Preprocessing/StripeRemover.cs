namespace Tomolet.Preprocessing;

/// <summary>How many stripes were removed, and the height of the highest.</summary>
internal readonly record struct StripeTally(int Count, float Height)
{
    public static StripeTally operator +(StripeTally a, StripeTally b) => new(a.Count + b.Count, Math.Max(a.Height, b.Height));
}

/// <summary>Removes wide, partial and faint stripes, and spares what lies on the axis. It serves one thread at a time.</summary>
internal sealed class StripeRemover
{
    private const int FewestViews = 16, FewestBins = 16;

    private readonly StepMap _steps;
    private readonly WideStripes _wide;
    private readonly BoxStripes _boxes;
    private readonly GainScatter _scatter;
    private readonly double _center;
    private readonly bool _isTooSmall;

    /// <param name="geometry">The scan.</param>
    /// <param name="isQuick">Whether to look only for stripes with a long, clear side.</param>
    public StripeRemover(ScanGeometry geometry, bool isQuick = false)
    {
        (int views, int bins) = (geometry.Views, geometry.Bins);
        _steps = new StepMap(views, bins);
        var axis = new StillAxis(geometry.Center, Math.Min(Math.PI, new ViewSpacing(geometry.Angles, Math.Tau).Weights.Sum()));
        (_wide, _boxes, _scatter) = (new(_steps, views, bins, axis), new(views, bins, axis, isQuick), new(views, bins));
        (_center, _isTooSmall) = (geometry.Center, views < FewestViews || bins < FewestBins);
    }

    /// <summary>Filters a sinogram in place.</summary>
    public void Apply(Span<float> sinogram, ReadOnlySpan<bool> measured = default)
    {
        RemoveSharp(sinogram, measured);
        RemoveScatter(sinogram);
    }

    public StripeTally RemoveSharp(Span<float> sinogram, ReadOnlySpan<bool> measured = default)
    {
        if (_isTooSmall)
        {
            return default;
        }

        // A stripe in most views would pass for one in all, so boxes go first.
        StripeTally boxes = _boxes.Remove(sinogram, measured);
        _steps.Measure(sinogram, measured);
        return boxes + _wide.Remove(sinogram);
    }

    /// <inheritdoc cref="GainScatter.Remove"/>
    public float RemoveScatter(Span<float> sinogram) => _scatter.Remove(sinogram, _center);
}
