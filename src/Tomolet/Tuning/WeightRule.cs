using Tomolet.Methods;
using Tomolet.Terms;

namespace Tomolet.Tuning;

/// <summary>The weights that a caller asks for, in the units of the data and geometry.</summary>
internal readonly record struct WeightRequest(double? Alpha, double? Beta, double? Mu, double Strength);

/// <summary>Chooses weights from a sinogram's noise and scale, and from the geometry.</summary>
internal sealed class WeightRule(RayCoverage coverage, MethodSettings settings, Laws laws, Subject subject, bool hasGaps)
{
    /// <summary>Only the prior draws a narrow sweep's features together in depth, and it does so a step at a time.</summary>
    private const double NarrowSweepStep = 2;

    /// <summary>The multiple of a ray's error beyond which a robust fit takes a residual for an outlier.</summary>
    private const double OutlierDeviations = 2;

    private readonly double _area = coverage.PixelSize * coverage.PixelSize;

    /// <summary>Fills in the weights that the request leaves unset.</summary>
    public SolveParameters Choose(in DataProfile data, in WeightRequest request)
    {
        double modelError = ModelError(data), error = double.Hypot(data.Noise, modelError);
        KnobValues knobs = laws.At(Features(data, error));
        double noiseShare = Math.Pow(data.Noise / error, 2), growth = data.Growth;
        ObjectModel model = default;
        if (settings.Adapts)
        {
            // Two levels have no room for soft edges or texture.
            Verdict verdict = settings.TwoLevelRounds > 0 ? new Verdict(IsSoft: false) : data.Verdict ?? Verdict.Usual;
            model = DefaultRule.Apply(verdict, noiseShare, data.Diameter, ref knobs);
            model = model with { Softness = model.Softness / Math.Pow(4, settings.Halvings) };
            growth *= DefaultRule.GrowthShare;

            // The short curvelet step cannot fill gaps, and would pass its errors on to the target.
            knobs[(int)Knob.DataShare] = hasGaps ? 1 : knobs[(int)Knob.DataShare];
            knobs[(int)Knob.ReweightedStep] *= subject == Subject.NarrowSweep ? NarrowSweepStep : 1;
        }

        double reference = error * Math.Sqrt(coverage.RaysPerPixel);
        double alpha = request.Strength * reference * knobs[(int)Knob.Alpha];
        double beta = request.Strength * reference * knobs[(int)Knob.Beta];
        double mu = 0;
        if (settings.Alternation is { } outer)
        {
            if (outer.DataCoupling is { } usual)
            {
                // The laws give the weights that the two steps end up with; under ADMM, those of the joint problem.
                mu = request.Mu ?? usual;
                alpha *= settings.Coupling == Coupling.Penalty ? 1 + mu : 1;
                beta *= settings.Coupling == Coupling.Admm ? 1 : mu;
            }
            else
            {
                mu = request.Mu / _area ?? reference * knobs[(int)Knob.Mu] / data.Amplitude;
            }

            // It is the last outer step's β that shapes the result.
            beta /= Math.Pow(outer.BetaRatio, outer.Steps - 1);
        }

        double typical = data.Noise * data.Noise + modelError * modelError;
        (double air, double floor) = (data.AirNoise * data.AirNoise / typical, modelError * modelError / typical);
        return new SolveParameters
        {
            Knobs = knobs,
            Weights = new Weights(
                settings.HasCurvelets ? request.Alpha / _area ?? alpha : 0,
                settings.HasTotalVariation ? request.Beta / _area ?? beta : 0,
                mu),
            Noise = new NoiseLaw((float)air, (float)floor, growth, data.Peak),
            OutlierThreshold = OutlierDeviations * error,
            Model = model,
            Amplitude = data.Amplitude,
            Reference = reference,
            Strength = request.Strength * (beta > 0 ? request.Beta / _area / beta ?? 1 : 1),
        };
    }

    /// <summary>Where the laws place these data.</summary>
    public ScanFeatures Features(in DataProfile data) => Features(data, double.Hypot(data.Noise, ModelError(data)));

    /// <summary>Views in a half turn, over the object's diameter in pixels.</summary>
    public double ViewDensity(in DataProfile data) => coverage.Views / (coverage.SeenShare * data.Diameter);

    /// <summary>The weights in the units of the data and geometry. A coupling in data space has no unit.</summary>
    public Weights InUserUnits(Weights weights) =>
        new(weights.Alpha * _area, weights.Beta * _area, weights.Mu * (settings.Alternation?.DataCoupling is null ? _area : 1));

    /// <summary>The part of each value's error that is not noise but the pixel model's.</summary>
    private double ModelError(in DataProfile data) => laws[Knob.ModelError].At(Features(data, data.Noise)) * data.Amplitude;

    private ScanFeatures Features(in DataProfile data, double error) => new(
        error / (data.Amplitude * Math.Sqrt(coverage.RaysPerPixel)),
        ViewDensity(data),
        1 - coverage.SeenShare,
        data.FineDetail);
}
