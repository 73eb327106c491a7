using System.Numerics.Tensors;
using Tomolet.Calibration;

namespace Tomolet.Preprocessing;

/// <summary>Finds the bin on which the axis of rotation lands.</summary>
public static class RotationAxis
{
    /// <summary>A wide detector tolerates an error of half a percent of its width.</summary>
    private const double BinsForEachBinOfError = 200;

    /// <summary>The fit has settled once a round moves the centre by less, in bins.</summary>
    private const double SettledShift = 1e-3;

    /// <summary>A fit that has not settled by then is wandering.</summary>
    private const int MostRounds = 20;

    /// <summary>
    /// A beam that is harder on one side moves every centroid alike, which no fit can see: by up to this share of the radius,
    /// and by more over a short arc.
    /// </summary>
    private const double UnseenShading = 0.006;

    /// <summary>A fan comes from a tube, whose heel can move them by this share over any arc.</summary>
    private const double HeelShading = 0.017;

    /// <summary>The share of the largest line integral at which the outline is taken, and by which its width may vary.</summary>
    private const double ShadowShare = 0.1, MostOutOfRound = 0.01;

    /// <summary>An edge is placed no better than this, in bins, and under about 75° the fit magnifies that too much.</summary>
    private const double LeastEdgeError = 0.04, MostOutlineGain = 20;

    /// <summary>
    /// Estimates <see cref="ScanGeometry.Center"/> from one sinogram. It allocates, and is meant to run once a scan.
    /// </summary>
    /// <remarks>
    /// Opposite rays must agree, and the centre of mass must swing about the axis as a sinusoid. The first needs half a turn,
    /// the second an object inside the detector. Over a whole turn the first answers, and else the more certain one. Where
    /// no rays are opposite, the outline of a round object stands in for them.
    /// </remarks>
    /// <param name="geometry">The scan, with any centre.</param>
    /// <param name="sinogram">Its line integrals, as <c>[view, bin]</c>.</param>
    /// <exception cref="ArgumentException">The length does not fit, or a value is not finite.</exception>
    public static Estimate Find(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        Require.Finite(Require.Rows(sinogram, geometry.Views, geometry.Bins, "The sinogram"), "The sinogram");
        if (geometry.Bins < ViewMoments.Fewest || !sinogram.ContainsAnyExcept(sinogram[0]))
        {
            return Estimate.None("the sinogram is empty or too narrow");
        }

        Estimate? mirrored = OppositeRays.Match(geometry, sinogram)?.Center;
        if (Detector.LooksCutOff(sinogram, geometry.Bins))
        {
            return mirrored ?? Estimate.None("the object is wider than the detector, and no views are opposite");
        }

        if (mirrored?.Value is not null && new ViewSampler(geometry).IsWholeTurn)
        {
            return mirrored;
        }

        float[] values = AirLevel.Subtract(sinogram, geometry.Bins);
        Estimate swung = Settle(geometry, values, views => FitCentroids(views, geometry is ParallelGeometry ? 0 : HeelShading));
        Estimate other = mirrored?.Value is null ? Settle(geometry, values, FitOutline) : mirrored;
        return other.Uncertainty < swung.Uncertainty ? other : swung;
    }

    /// <summary>The largest uncertainty, in bins, that still counts as an answer.</summary>
    internal static double Tolerance(int bins) => Math.Max(1, bins / BinsForEachBinOfError);

    private static Estimate Settle(ScanGeometry geometry, float[] sinogram, Func<ViewMoments[], Fit> fit)
    {
        // Regrouping a fan depends on the centre, so the fit is repeated until it settles.
        double level = ShadowShare * TensorPrimitives.Max<float>(sinogram);
        for (int round = 0; round < MostRounds; round++)
        {
            ViewMoments[] views = ViewMoments.Of(geometry, sinogram, level);
            if (views.Length < ViewMoments.Fewest)
            {
                return Estimate.None("too few directions were measured");
            }

            if (views.Any(view => view.Mass <= 0))
            {
                return Estimate.None("no object stands out from the air");
            }

            var (shift, uncertainty, unseen) = fit(views);
            double center = geometry.Center + shift;
            bool isInside = center > 0 && center < geometry.Bins - 1;
            if (!isInside || Math.Abs(shift) < SettledShift || geometry is ParallelGeometry)
            {
                return isInside && uncertainty <= Tolerance(geometry.Bins)
                    ? Estimate.Of(center, double.Hypot(uncertainty, unseen))
                    : Estimate.None("the views span too small an angle for how well they agree");
            }

            geometry = geometry.With(center: center);
        }

        return Estimate.None("the views span too small an angle for the fit to settle");
    }

    private static Fit FitCentroids(ViewMoments[] views, double leastShading)
    {
        var (shift, misfit, gain) = ViewMoments.FitSinusoid(views, view => view.Centroid);
        double radius = views.Average(view => view.Radius);

        // Mass that comes and goes, as with beam hardening, moves the centroid in ways that the fit can absorb unseen.
        double error = double.Hypot(misfit, ViewMoments.MassVariation(views) * radius / 2);
        return new(shift, error * gain, radius * Math.Max(leastShading, UnseenShading * Math.Sqrt(gain)));
    }

    /// <summary>The middle of a round object's shadow swings as its centroid does, whatever the beam does inside it.</summary>
    private static Fit FitOutline(ViewMoments[] views)
    {
        var (shift, misfit, gain) = ViewMoments.FitSinusoid(views, view => (view.Shadow.From + view.Shadow.To) / 2);
        double[] widths = [.. views.Select(view => view.Shadow.To - view.Shadow.From)];
        bool isRound = widths.Max() - widths.Min() < MostOutOfRound * widths.Average();
        return isRound && gain < MostOutlineGain
            ? new(shift, Math.Max(2 * misfit, LeastEdgeError) * gain, UnseenShading * widths.Average() / 4)
            : new(0, double.NaN);
    }

    /// <summary>How far to move the centre, the error that the misfit shows, and the error that it cannot show.</summary>
    private readonly record struct Fit(double Shift, double Uncertainty, double Unseen = 0);
}
