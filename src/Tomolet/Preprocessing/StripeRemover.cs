using System.Numerics.Tensors;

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

    /// <summary>A stripe under this share of the largest line integral does no harm.</summary>
    private const float LeastShare = 0.01f;

    private readonly BendMap _bends;
    private readonly UnevenStripes _uneven;
    private readonly BoxStripes _boxes;
    private readonly GainScatter _scatter;
    private readonly StillAxis _axis;
    private readonly bool _isTooSmall;

    /// <param name="geometry">The scan.</param>
    /// <param name="isQuick">Whether to look only for stripes with a long, clear side.</param>
    public StripeRemover(ScanGeometry geometry, bool isQuick = false)
    {
        (int views, int bins) = (geometry.Views, geometry.Bins);
        _bends = new BendMap(views, bins);
        _axis = new StillAxis(geometry.Center, Math.Min(Math.PI, new ViewSpacing(geometry.Angles, Math.Tau).Weights.Sum()));
        (_boxes, _uneven, _scatter) = (new(_bends, views, bins, _axis, isQuick), new(_bends, bins, _axis), new(views, bins));
        _isTooSmall = views < FewestViews || bins < FewestBins;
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

        // Where the gain scatters, any two of its steps would pass for the sides of a stripe.
        _bends.Measure(sinogram, measured);
        float harmful = LeastShare * Math.Abs(TensorPrimitives.MaxMagnitude(sinogram));
        float least = Math.Max(harmful, _uneven.MeasureBends());

        // A stripe in most views would pass for one in all, so boxes go first. Over a short arc only they are sure.
        StripeTally boxes = _boxes.Remove(sinogram, measured, least);
        least = boxes.Count > 0 ? Math.Max(harmful, _uneven.MeasureBends()) : least;
        return _axis.IsShortArc && boxes.Count == 0 ? boxes : boxes + _uneven.Remove(sinogram, least);
    }

    /// <inheritdoc cref="GainScatter.Remove"/>
    public float RemoveScatter(Span<float> sinogram) => _scatter.Remove(sinogram, _axis.Center);
}
