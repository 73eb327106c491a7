using System.Numerics.Tensors;
using Tomolet.Preprocessing;
using Tomolet.Reconstruction;

namespace Tomolet.Calibration;

/// <summary>How far an object reaches, by the outermost rays that meet it.</summary>
/// <param name="Peak">The largest line integral.</param>
/// <param name="Seen">The distance from the axis of the outermost such ray.</param>
/// <param name="LeavesGrid">Whether such rays pass by the grid.</param>
/// <param name="IsCutOff">Whether the object reaches past the detector.</param>
internal readonly record struct ObjectReach(double Peak, double Seen, bool LeavesGrid, bool IsCutOff)
{
    /// <summary>A ray has met something above this share of the strongest, plus so many deviations of the noise.</summary>
    private const double LeastSignal = 0.03, Deviations = 2;

    /// <summary>So many neighbours must agree, so that noise and faulty bins do not count.</summary>
    private const int Run = 3;

    /// <summary>The object must leave the grid in more than one view in so many.</summary>
    private const int ViewsForEachMiss = 50;

    /// <summary>A ray runs along a side of the grid within half a step between views, and at most this many radians.</summary>
    private const double MostSlant = 0.035;

    /// <summary>Room for a faint rim, and for what a limited angle does not show.</summary>
    private const double Allowance = 1.1;

    /// <summary>Rays cross a plate at least, and are followed at most, this many times as far out as the detector sees.</summary>
    private const double LeastPlateReach = 2.5, MostPlateReach = 6;

    /// <summary>A slice whose peak is under one part in this many of the highest may hold only noise.</summary>
    private const double FaintestRatio = 10;

    /// <summary>The furthest reach in some slices of one object.</summary>
    public static ObjectReach Of(ScanGeometry geometry, ImageGrid grid, IEnumerable<float[]> sinograms)
    {
        ObjectReach[] slices = [.. sinograms.Select(sinogram => Measure(geometry, grid, sinogram))];
        double enough = slices.Max(slice => slice.Peak) / FaintestRatio;
        return slices.Where(slice => slice.Peak >= enough).Aggregate(default(ObjectReach), (a, b) => new(
            Math.Max(a.Peak, b.Peak), Math.Max(a.Seen, b.Seen), a.LeavesGrid || b.LeavesGrid, a.IsCutOff || b.IsCutOff));
    }

    /// <summary>The radius that a solve has to cover; 0 if the grid holds the object.</summary>
    /// <param name="geometry">The scan.</param>
    /// <param name="hasSupport">Without a support, more room would only let the mass wander.</param>
    public double Radius(ScanGeometry geometry, bool hasSupport) =>
        IsCutOff ? (hasSupport ? PlateReach(geometry) : SurroundingGrids.Reach) * Seen : LeavesGrid ? Allowance * Seen : 0;

    /// <summary>Where the most slanted ray leaves a plate that faces the middle view, and is half the field thick.</summary>
    private static double PlateReach(ScanGeometry geometry)
    {
        var wedge = VisibleWedge.Of(geometry);
        (double sin, double cos) = Math.SinCos(wedge.Width / 2);
        return wedge.IsLimited ? Math.Clamp((1 + sin / 2) / cos, LeastPlateReach, MostPlateReach) : LeastPlateReach;
    }

    private static ObjectReach Measure(ScanGeometry geometry, ImageGrid grid, ReadOnlySpan<float> sinogram)
    {
        int bins = geometry.Bins, misses = 0;
        double peak = Math.Max(0, TensorPrimitives.Max(sinogram)), seen = 0;
        double air = LeastSignal * peak + Deviations * Statistics.NoiseDeviation(sinogram, bins);
        (double width, double height) = (grid.Width * grid.PixelSize, grid.Height * grid.PixelSize);
        (double slant, bool pokes) = (Math.Min(new ViewSampler(geometry).Step / 2, MostSlant), false);
        for (int view = 0; view < geometry.Views; view++)
        {
            if (Ends(sinogram.Slice(view * bins, bins), air) is (int first, int last))
            {
                misses += Misses(view, first) || Misses(view, last) ? 1 : 0;
                pokes |= Pokes(view, first) || Pokes(view, last);
                seen = Math.Max(seen, Math.Max(Offset(view, first - 1), Offset(view, last + 1)));
            }
        }

        bool leaves = pokes || misses > geometry.Views / ViewsForEachMiss;
        return new ObjectReach(peak, seen, leaves, Detector.LooksCutOff(sinogram, bins));

        bool Misses(int view, int bin) => geometry.Misses(width, height, view, bin);

        // An object that crosses one side by a little shows that only in the view that looks along it.
        bool Pokes(int view, int bin)
        {
            (double sin, double cos) = Math.SinCos(geometry.Ray(view, bin).Angle);
            return (Math.Abs(sin) <= slant && 2 * Offset(view, bin) > width)
                || (Math.Abs(cos) <= slant && 2 * Offset(view, bin) > height);
        }

        double Offset(int view, int bin) => Math.Abs(geometry.Ray(view, bin).Offset);
    }

    private static (int First, int Last)? Ends(ReadOnlySpan<float> view, double air)
    {
        (int First, int Last)? ends = null;
        for (int bin = 0, run = 0; bin < view.Length; bin++)
        {
            run = view[bin] > air ? run + 1 : 0;
            ends = run >= Run ? (ends?.First ?? bin - Run + 1, bin) : ends;
        }

        return ends;
    }
}
