namespace Tomolet;

/// <summary>A part of a solve's work.</summary>
public enum Stage
{
    /// <summary>Checks, copies, the choice of weights, progress callbacks and the steps between the other stages.</summary>
    Other = 0,

    /// <summary>Forward and back projection.</summary>
    Projection = 1,

    /// <summary>Filtering along the detector, with the rest of the dual step.</summary>
    Filtering = 2,

    /// <summary>Curvelet transforms and shrinkage.</summary>
    Curvelets = 3,

    /// <summary>The proximal map of total variation.</summary>
    TotalVariation = 4,
}
