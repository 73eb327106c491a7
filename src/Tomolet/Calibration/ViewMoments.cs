using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>Integrals over the parallel rays of one direction, with offsets in bins at the axis.</summary>
/// <param name="Angle">The direction.</param>
/// <param name="Mass">The integral of the data.</param>
/// <param name="Squares">The integral of their square.</param>
/// <param name="Centroid">The mean offset of the mass.</param>
/// <param name="Radius">The standard deviation of its offset.</param>
/// <param name="Shadow">The offsets at which the data first and last pass a level; NaN if they never do.</param>
internal readonly record struct ViewMoments(
    double Angle, double Mass, double Squares, double Centroid, double Radius, (double From, double To) Shadow)
{
    /// <summary>The fewest directions, and bins, that an estimate is made from.</summary>
    public const int Fewest = 8;

    /// <summary>
    /// The moments of each direction that was measured across the whole detector. A fan is regrouped to get them.
    /// </summary>
    /// <param name="geometry">The scan.</param>
    /// <param name="sinogram">Its line integrals, as <c>[view, bin]</c>.</param>
    /// <param name="shadowLevel">The value at which the shadow begins.</param>
    /// <param name="shares">How much each bin counts, if not in full.</param>
    /// <param name="turn">How far past its <see cref="Angle"/> each direction is read.</param>
    public static ViewMoments[] Of(
        ScanGeometry geometry, float[] sinogram, double shadowLevel = 0, float[]? shares = null, double turn = 0)
    {
        var sampler = new ViewSampler(geometry);
        (double unit, double[] turns) = (geometry.BinSizeAtAxis, ViewSampler.Turns(geometry));
        (double Offset, double Width)[] rays =
        [
            .. Enumerable.Range(0, geometry.Bins).Select(bin => (
                geometry.Ray(0, bin).Offset / unit,
                (shares?[bin] ?? 1) * (geometry.Ray(0, bin + 0.5).Offset - geometry.Ray(0, bin - 0.5).Offset) / unit)),
        ];
        return [.. sampler.Angles.Select(Integrate).OfType<ViewMoments>()];

        ViewMoments? Integrate(double angle)
        {
            double mass = 0, squares = 0, first = 0, second = 0, from = double.NaN, to = double.NaN, before = 0;
            ViewBlend?[] views = sampler.Locate(angle + turn, turns);
            for (int bin = 0; bin < rays.Length; bin++)
            {
                if (views[bin] is not { } view)
                {
                    return null;
                }

                (double offset, double width) = rays[bin];
                double value = view.Read(sinogram, rays.Length, bin);
                double part = value * width;
                (mass, squares) = (mass + part, squares + part * value);
                (first, second) = (first + part * offset, second + part * offset * offset);
                if (value > shadowLevel != before > shadowLevel)
                {
                    to = offset - width * (value - shadowLevel) / (value - before);
                    from = double.IsNaN(from) ? to : from;
                }

                before = value;
            }

            double centroid = first / mass;
            return new(angle, mass, squares, centroid, Math.Sqrt(Math.Abs(second / mass - centroid * centroid)), (from, to));
        }
    }

    /// <summary>The constant of <c>place = constant + x·cos nθ + y·sin nθ</c>, and how it magnifies the misfit.</summary>
    public static (double Shift, double Misfit, double Gain) FitSinusoid(
        ViewMoments[] views, Func<ViewMoments, double> place, int cycles = 1)
    {
        double[] Column(Func<ViewMoments, double> value) => [.. views.Select(value)];
        double[] ones = Column(_ => 1), places = Column(place);
        double[] cos = Column(view => Math.Cos(cycles * view.Angle)), sin = Column(view => Math.Sin(cycles * view.Angle));

        // Over a short arc a sinusoid can mimic a constant; only what it cannot mimic fixes the centre.
        double[] distinct = LeastSquares.Residual(ones, cos, sin);
        double energy = Statistics.Dot(distinct, distinct);
        double misfit = Statistics.LastingError(LeastSquares.Residual(places, ones, cos, sin));
        return (Statistics.Dot(distinct, places) / energy, misfit, Math.Sqrt(views.Length / energy));
    }

    /// <summary>The share by which the mass changes with direction, noise aside. In a consistent scan it does not.</summary>
    public static double MassVariation(ViewMoments[] views, double hardening = 0)
    {
        double[] masses = [.. views.Select(view => view.Mass + hardening * view.Squares)];
        double mean = masses.Average();
        return Statistics.LastingError([.. masses.Select(mass => mass - mean)]) / Math.Abs(mean);
    }
}
