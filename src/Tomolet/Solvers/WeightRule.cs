namespace Tomolet.Solvers;

/// <summary>The numbers that one solve runs with, with lengths in pixels.</summary>
/// <param name="Weights">α, β and μ.</param>
/// <param name="ModelError">The part of each value's error that is not noise but the pixel model's.</param>
/// <param name="Reference">The weight that the noise alone calls for; steps are sized by it where a weight is tiny.</param>
/// <param name="Edge">The height of an edge that reweighting penalises half as much as a flat area.</param>
internal readonly record struct SolveParameters(Weights Weights, double ModelError, double Reference, double Edge);

/// <summary>Chooses weights from a sinogram's noise and scale and from the geometry. Its constants are fitted by the quality study.</summary>
internal sealed class WeightRule(ScanGeometry geometry, ImageGrid grid, Recipe recipe)
{
    private readonly double _raysPerPixel = geometry.Views * grid.PixelSize / geometry.BinSizeAtAxis;
    private readonly double _seenShare = VisibleWedge.Of(geometry).Width / Math.PI;

    /// <summary>Fills in the weights that the options leave unset.</summary>
    public SolveParameters Choose(in DataProfile data, in WeightRequest request)
    {
        double modelError = Tuning.Get("me", 0.3) * data.Amplitude, error = double.Hypot(data.Noise, modelError);
        // The back-projected error, which is what a weight has to outweigh.
        double reference = error * Math.Sqrt(_raysPerPixel);
        var scan = new Features(
            Math.Log(error / (data.Amplitude * Math.Sqrt(_raysPerPixel)) / 0.2), Math.Log(_raysPerPixel / _seenShare / data.Diameter), 1 - _seenShare);
        double unit = request.Strength * reference;
        double sparse = unit * scan.Factor("a", recipe.Method == Method.Hybrid ? 0.1 : 0.4), flat = unit * scan.Factor("b", recipe.Method == Method.Complementary ? 0.25 : 0.6);

        double area = grid.PixelSize * grid.PixelSize;
        double mu = recipe.Method switch
        {
            Method.Complementary => request.Mu ?? (recipe.IsPaper ? 0.25 : 1),
            Method.BackwardBackward => request.Mu / area ?? flat / (Tuning.Get("bm", 0.3) * data.Amplitude),
            _ => 0,
        };
        if (recipe.Method == Method.Complementary)
        {
            (sparse, flat) = (sparse * (1 + mu), flat * mu);
        }

        // It is the last outer step's β that shapes the result.
        flat /= Math.Pow(recipe.BetaRatio, recipe.OuterSteps - 1);
        var weights = new Weights(recipe.UsesCurvelets ? request.Alpha / area ?? sparse : 0, recipe.UsesTv ? request.Beta / area ?? flat : 0, mu);
        return new SolveParameters(weights, modelError, reference, data.Amplitude * scan.Factor("e", 0.3));
    }

    /// <summary>The weights in the units of the data and geometry.</summary>
    public Weights InUserUnits(Weights weights)
    {
        double area = grid.PixelSize * grid.PixelSize;
        return new Weights(weights.Alpha * area, weights.Beta * area, weights.Mu * (recipe.Method == Method.BackwardBackward ? area : 1));
    }

    private readonly record struct Features(double Noisiness, double Density, double Missing)
    {
        public double Factor(string name, double c) => Tuning.Get(name, c) * Math.Exp(Tuning.Get(name + "n", 0) * Noisiness + Tuning.Get(name + "d", 0) * Density + Tuning.Get(name + "m", 0) * Missing);
    }
}

/// <summary>The weights that a caller asks for, in the units of the data and geometry.</summary>
internal readonly record struct WeightRequest(double? Alpha, double? Beta, double? Mu, double Strength)
{
    public static WeightRequest Of(ReconstructionOptions options) => new(options.Alpha, options.Beta, options.Mu, options.Strength);
}
