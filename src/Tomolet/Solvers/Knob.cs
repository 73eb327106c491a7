namespace Tomolet.Solvers;

/// <summary>A number that a <see cref="Law"/> sets. None has a unit.</summary>
internal enum Knob
{
    /// <summary>The error of the pixel model on one ray, over the amplitude.</summary>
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
