namespace Tomolet.Solvers;

/// <summary>The weights that a caller asks for, in the units of the data and geometry.</summary>
internal readonly record struct WeightRequest(double? Alpha, double? Beta, double? Mu, double Strength)
{
    public static WeightRequest Of(ReconstructionOptions options) =>
        new(options.Alpha, options.Beta, options.Mu, options.Strength);
}

/// <summary>Chooses weights from a sinogram's noise and scale, and from the geometry.</summary>
internal sealed class WeightRule(ScanGeometry geometry, ImageGrid grid, Recipe recipe, double measuredShare)
{
    private readonly double _raysPerPixel = measuredShare * geometry.Views * grid.PixelSize / geometry.BinSizeAtAxis;
    private readonly double _seenShare = VisibleWedge.Of(geometry).Width / Math.PI;
    private readonly double _area = grid.PixelSize * grid.PixelSize;

    /// <summary>Fills in the weights that the request leaves unset.</summary>
    public SolveParameters Choose(in DataProfile data, in WeightRequest request)
    {
        Laws laws = recipe.Laws;
        double modelError = laws[Knob.ModelError].At(Features(data, data.Noise)) * data.Amplitude;
        double error = double.Hypot(data.Noise, modelError);
        ScanFeatures scan = Features(data, error);
        double reference = error * Math.Sqrt(_raysPerPixel);
        double alpha = request.Strength * reference * laws[Knob.Alpha].At(scan);
        double beta = request.Strength * reference * laws[Knob.Beta].At(scan);
        double mu = 0;
        if (recipe.Method == Method.Complementary)
        {
            // The laws give the weights that the two steps end up with.
            mu = request.Mu ?? (recipe.IsPaper ? 0.25 : 1);
            (alpha, beta) = (alpha * (1 + mu), beta * mu);
        }
        else if (recipe.Method == Method.BackwardBackward)
        {
            mu = request.Mu / _area ?? reference * laws[Knob.Coupling].At(scan) / data.Amplitude;
        }

        // It is the last outer step's β that shapes the result.
        beta /= Math.Pow(recipe.BetaRatio, recipe.OuterSteps - 1);
        return new SolveParameters(laws, scan)
        {
            Weights = new Weights(
                recipe.UsesCurvelets ? request.Alpha / _area ?? alpha : 0, recipe.UsesTv ? request.Beta / _area ?? beta : 0, mu),
            Amplitude = data.Amplitude,
            ModelError = modelError,
            Reference = reference,
        };
    }

    /// <summary>The weights in the units of the data and geometry.</summary>
    public Weights InUserUnits(Weights weights) =>
        new(weights.Alpha * _area, weights.Beta * _area, weights.Mu * (recipe.Method == Method.BackwardBackward ? _area : 1));

    private ScanFeatures Features(in DataProfile data, double error) => new(
        error / (data.Amplitude * Math.Sqrt(_raysPerPixel)),
        measuredShare * geometry.Views / (_seenShare * data.Diameter),
        1 - _seenShare,
        data.Roughness);
}
