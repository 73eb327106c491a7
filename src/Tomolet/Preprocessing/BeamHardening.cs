using System.Numerics.Tensors;
using Tomolet.Calibration;

namespace Tomolet.Preprocessing;

/// <summary>Undoes the way a polychromatic beam makes long paths look too short.</summary>
public static class BeamHardening
{
    /// <summary>The share by which the sum of squares must vary between directions for hardening to show.</summary>
    private const double LeastVariation = 0.003;

    /// <summary>The share by which the estimate's error may change the longest path.</summary>
    private const double MostPathError = 0.05;

    /// <summary>A coefficient of this many uncertainties is better than none, however large they are.</summary>
    internal const double LeastLead = 3;

    /// <summary>The misfit is averaged in at most this many runs of views, so that noise does not seem to last.</summary>
    private const int MostSectors = 24;

    /// <summary>Computes <c>p + coefficient·p²</c> for each line integral p, without allocating.</summary>
    /// <param name="sinogram">The measured line integrals.</param>
    /// <param name="coefficient">The weight of the square; above 0 for a beam that hardens.</param>
    /// <param name="corrected">Receives the result. It may be <paramref name="sinogram"/> itself.</param>
    /// <exception cref="ArgumentException">The lengths differ, the spans overlap, or the coefficient is not finite.</exception>
    public static void Correct(ReadOnlySpan<float> sinogram, double coefficient, Span<float> corrected)
    {
        float weight = (float)Require.InRange(coefficient, float.MinValue, float.MaxValue, "The beam-hardening coefficient");
        Require.Length(corrected.Length, sinogram.Length, "The corrected sinogram");
        Require.SameOrApart(sinogram, corrected, "The sinogram and its correction");
        for (int i = 0; i < sinogram.Length; i++)
        {
            corrected[i] = sinogram[i] * (1 + weight * sinogram[i]);
        }
    }

    /// <summary>
    /// Estimates the coefficient that gives every direction the same mass, or else the one that the solid rim of a round object
    /// shows. It allocates, and is meant to run once.
    /// </summary>
    /// <param name="geometry">The scan.</param>
    /// <param name="sinogram">Its line integrals, as <c>[view, bin]</c>.</param>
    /// <exception cref="ArgumentException">The length does not fit, or a value is not finite.</exception>
    public static Estimate Find(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        Require.Rows(sinogram, geometry.Views, geometry.Bins, "The sinogram");
        if (ViewMasses.IsCutOff(geometry, sinogram))
        {
            return Estimate.None("the object is wider than the detector");
        }

        ViewMoments[] views = geometry.Bins < ViewMoments.Fewest ? [] : ViewMasses.Of(geometry, sinogram);
        if (views.Length < ViewMoments.Fewest)
        {
            return Estimate.None("too few directions were measured");
        }

        Estimate balanced = Balance(views, TensorPrimitives.Max(sinogram));
        return balanced.Value is null && RimHardening.Find(geometry, sinogram) is { } fitted ? fitted : balanced;
    }

    private static Estimate Balance(ViewMoments[] views, double longestPath)
    {
        double[] ones = [.. views.Select(_ => 1.0)];
        double[] masses = LeastSquares.Residual([.. views.Select(view => view.Mass)], ones);
        double[] squares = LeastSquares.Residual([.. views.Select(view => view.Squares)], ones);
        double energy = Statistics.Dot(squares, squares), spread = Math.Sqrt(energy / views.Length);
        if (!(spread > LeastVariation * views.Average(view => view.Squares)))
        {
            return Estimate.None("the object looks alike from all the measured directions");
        }

        // Hardening never makes the coefficient negative.
        double coefficient = -Statistics.Dot(masses, squares) / energy;
        double tolerance = MostPathError / longestPath;
        double[] residual = LeastSquares.Residual(masses, squares);
        double uncertainty =
            Statistics.LastingError([.. residual.Chunk(1 + views.Length / MostSectors).Select(run => run.Average())]) / spread;
        return uncertainty < Math.Max(tolerance, coefficient / LeastLead) && coefficient > -tolerance
            ? Estimate.Of(Math.Max(0, coefficient), uncertainty)
            : Estimate.None("the mass of the views varies in a way that hardening does not explain");
    }
}
