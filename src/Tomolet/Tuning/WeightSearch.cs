using Tomolet.Methods;
using Tomolet.Terms;
using Tomolet.Vectorization;

namespace Tomolet.Tuning;

/// <summary>
/// Lets a scan choose its own model and strength, by how well cheap solves predict the views that they are not given.
/// The caller's weights play no part, so the verdict is the scan's alone.
/// </summary>
internal sealed class WeightSearch(IPredictor method, WeightRule rule, SolveMonitor monitor, Subject subject)
{
    /// <summary>With fewer views, those held back say too little and are missed too much.</summary>
    public const int FewestViews = 12;

    /// <summary>Short trials on a sharp volume ask for too little.</summary>
    private const double SharpVolumeStrength = 1.5;

    /// <summary>A scan is sparse under this many views in a half turn for each pixel across the object.</summary>
    private const double SparseDensity = 0.3;

    /// <summary>Soft edges are kept unless they predict this much worse.</summary>
    private double SoftAllowance(in DataProfile profile) => subject switch
    {
        // Views see little of the false steps that a sharp model puts into a soft object, and few views see less.
        Subject.Slice => rule.ViewDensity(profile) < SparseDensity ? 1.2 : 1.04,

        // Every view sees the edges between slices, but on larger voxels than the result's, soft edges look nearly sharp.
        Subject.Volume => 1,
        Subject.CoarseVolume => 1.08,

        // The views predict each other however far a speck is spread in depth, and the soft model doubles that spread.
        _ => 0,
    };

    /// <summary>Overwrites the method's state.</summary>
    public Verdict Judge(Plane data, in DataProfile profile)
    {
        method.Reset();
        method.BeginTrials(data, Choose(profile, new Verdict(IsSoft: false)));
        Prediction sharp = Try(data, profile, new Verdict(IsSoft: false));
        Prediction soft = Try(data, profile, new Verdict(IsSoft: true));
        var verdict = new Verdict(IsSoft: soft.Filtered <= SoftAllowance(profile) * sharp.Filtered);

        // Each trial goes on from the last, so only those in a row can be compared closely.
        Prediction middle = verdict.IsSoft ? soft : Try(data, profile, verdict);
        Prediction stronger = Try(data, profile, verdict with { Strength = 2 });
        Prediction weaker = Try(data, profile, verdict with { Strength = 0.5 });
        method.EndTrials();
        double error = Math.Min(middle.Relative, Math.Min(stronger.Relative, weaker.Relative));
        return monitor.WasCut || !double.IsFinite(error)
            ? Verdict.Usual
            : verdict with
            {
                Strength = Math.Pow(2, Least(weaker.Filtered, middle.Filtered, stronger.Filtered))
                    * (subject != Subject.Slice && !verdict.IsSoft ? SharpVolumeStrength : 1),
                PredictionError = error,
            };
    }

    /// <summary>Where, from −1 to 1, the parabola through three values at −1, 0 and 1 is least.</summary>
    private static double Least(double left, double middle, double right)
    {
        double curvature = left + right - 2 * middle;
        return curvature > 0 ? Math.Clamp((left - right) / (2 * curvature), -1, 1) : left.CompareTo(right);
    }

    private Prediction Try(Plane data, in DataProfile profile, Verdict verdict) =>
        monitor.WasCut ? default : method.Try(data, Choose(profile, verdict));

    private SolveParameters Choose(in DataProfile profile, Verdict verdict) =>
        rule.Choose(profile with { Verdict = verdict }, new WeightRequest(null, null, null, Strength: 1));
}
