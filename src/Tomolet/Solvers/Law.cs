namespace Tomolet.Solvers;

/// <summary>A number that a <see cref="Law"/> sets. None has a unit.</summary>
internal enum Knob
{
    /// <summary>The error of the pixel model on one ray, over the amplitude. It is a constant.</summary>
    ModelError,

    /// <summary>The curvelet weight, over the back-projected error.</summary>
    Alpha,

    /// <summary>The TV weight, over the back-projected error.</summary>
    Beta,

    /// <summary>The backward-backward μ times the amplitude, over the back-projected error.</summary>
    Coupling,

    /// <summary>The weight of a ring of curvelets over that of the next finer one.</summary>
    RingRatio,

    /// <summary>The weight of a wedge that the scan misses over that of one that it sees.</summary>
    Unseen,

    /// <summary>How much of the data is left in the TV step's target, against 1 of KΨ*θ.</summary>
    DataOdds,

    /// <summary>The height, over the amplitude, of an edge that reweighting penalises half as much as a flat area.</summary>
    Edge,

    /// <summary>The odds of <see cref="Regularisers.Easing.Along"/>.</summary>
    AlongOdds,

    /// <summary>The odds of <see cref="Regularisers.Easing.Blur"/>.</summary>
    BlurOdds,

    /// <summary>What reweighting multiplies the TV weight by.</summary>
    Regain,

    /// <summary>The primal step times the weight, over the amplitude: for curvelet synthesis.</summary>
    SparseStep,

    /// <summary>The same for the problems that are solved on the image.</summary>
    ImageStep,

    /// <summary>The same for the rounds of reweighting.</summary>
    ReweightedStep,
}

/// <summary>What sets one scan apart from another, each on a scale where a typical scan is near 0.</summary>
/// <param name="pixelNoise">The error that the rays through a pixel leave it with, over the amplitude.</param>
/// <param name="viewDensity">Views in a half turn, over the object's diameter in pixels.</param>
/// <param name="missingShare">The share of the half turn that is missing.</param>
/// <param name="roughness">See <see cref="DataProfile.Roughness"/>.</param>
internal readonly struct ScanFeatures(double pixelNoise, double viewDensity, double missingShare, double roughness)
{
    // The limits are those of the quality study; the laws are not carried beyond what they were fitted on.
    public double Noisiness { get; } = Math.Log(Math.Clamp(pixelNoise, 0.02, 3) / 0.2);

    public double Density { get; } = Math.Log(Math.Clamp(viewDensity, 0.1, 5) / 0.7);

    /// <summary>The root lets even a narrow wedge count for much.</summary>
    public double Missing { get; } = 2 * Math.Sqrt(Math.Min(missingShare, 0.7)) - 1;

    public double Roughness { get; } = Math.Log(Math.Clamp(roughness, 0.35, 3));
}

/// <summary>A power law over the features of a scan.</summary>
internal readonly record struct Law(
    double Scale, double Noisiness = 0, double Density = 0, double Missing = 0, double Roughness = 0)
{
    public double At(in ScanFeatures scan) =>
        Scale * Math.Exp(
            Noisiness * scan.Noisiness + Density * scan.Density + Missing * scan.Missing + Roughness * scan.Roughness);
}

/// <summary>The laws of one method. A knob that has none is 1.</summary>
internal sealed class Laws
{
    private readonly Law[] _laws = [.. Enum.GetValues<Knob>().Select(_ => new Law(1))];

    public Law this[Knob knob]
    {
        get => _laws[(int)knob];
        set => _laws[(int)knob] = value;
    }
}
