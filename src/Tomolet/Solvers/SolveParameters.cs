namespace Tomolet.Solvers;

/// <summary>The numbers that one solve runs with, with lengths in pixels.</summary>
internal readonly struct SolveParameters(Laws laws, ScanFeatures scan)
{
    public ScanFeatures Scan => scan;

    public Weights Weights { get; init; }

    public double Amplitude { get; init; }

    /// <summary>The part of each value's error that is not noise but the pixel model's.</summary>
    public double ModelError { get; init; }

    /// <summary>The back-projected error, which is what a weight has to outweigh.</summary>
    public double Reference { get; init; }

    public double this[Knob knob] => laws[knob].At(scan);

    /// <summary>The share from 0 to 1 that some odds stand for.</summary>
    public double Share(Knob odds) => this[odds] / (1 + this[odds]);

    /// <summary>
    /// Any primal step converges, but the fastest moves a pixel by a set share of the image's amplitude, whatever the weight.
    /// </summary>
    public double Step(Knob share, double weight) => this[share] * Amplitude / Math.Max(weight, 0.02 * Reference);
}
