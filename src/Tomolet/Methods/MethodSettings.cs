namespace Tomolet.Methods;

/// <summary>What a method runs with, whatever the data. A setting that the method lacks is null.</summary>
internal sealed record MethodSettings
{
    public CurveletOptions? Curvelets { get; init; }

    /// <summary>What total variation charges for an edge that the scan cannot see.</summary>
    public double? UnseenEdgeWeight { get; init; }

    /// <summary>Whether total variation is taken on cells even where it need not follow edges.</summary>
    public bool PrefersCells { get; init; }

    public Alternation? Alternation { get; init; }

    public Coupling Coupling { get; init; }

    public int? Reweightings { get; init; }

    /// <summary>Rounds that draw each pixel toward one of the bounds, harder and harder.</summary>
    public int TwoLevelRounds { get; init; }

    public double LowerBound { get; init; } = double.NegativeInfinity;

    /// <summary>Whether each ray counts by its noise, or all count alike.</summary>
    public bool WeighsNoise { get; init; }

    /// <summary>Whether large residuals count by their size, and not by its square.</summary>
    public bool IsRobust { get; init; }

    /// <summary>For a method's only step, or its TV step. A direct method has none.</summary>
    public Stopping Main { get; init; }

    /// <summary>For the θ-step.</summary>
    public Stopping Sparse { get; init; }

    /// <summary>For short, warm-started steps.</summary>
    public Stopping Refinement { get; init; }

    /// <summary>For the last round of the default method, which has room to converge.</summary>
    public Stopping Last { get; init; }

    /// <summary>For that round from the last frame's edges, where latency counts for more.</summary>
    public Stopping WarmLast => Last.Halved.Halved;

    /// <summary>Whether trials on the scan in hand choose the model and the strength.</summary>
    public bool Adapts { get; init; }

    /// <summary>How often the caller's grid was halved to give this one.</summary>
    public int Halvings { get; init; }

    public bool Iterates => Main.Limit > 0;

    public bool Alternates => Alternation is not null && Coupling is (Coupling.Penalty or Coupling.Admm);

    public bool HasCurvelets => Curvelets is not null;

    public bool HasTotalVariation => UnseenEdgeWeight is not null;

    /// <summary>Whether total variation is taken on cells, where it can follow edges, or is the textbook one.</summary>
    public bool UsesCells => PrefersCells || FollowsEdges || UnseenEdgeWeight != 1;

    public bool FollowsEdges => Reweightings > 0 || (Reweightings is not null && TwoLevelRounds > 0);
}

/// <summary>How a method goes back and forth between a curvelet step and a TV step.</summary>
/// <param name="Steps">How often.</param>
/// <param name="BetaRatio">What β is multiplied by each time.</param>
/// <param name="DataCoupling">The default μ of a coupling in data space; null for a coupling in image space.</param>
internal readonly record struct Alternation(int Steps, double BetaRatio, double? DataCoupling);

/// <summary>When a step of a method ends.</summary>
internal readonly record struct Stopping(int Limit, double Tolerance)
{
    public static Stopping Once => new(1, 0);

    public Stopping Halved => AtMost((Limit + 1) / 2);

    public Stopping AtMost(int iterations) => this with { Limit = Math.Min(Limit, iterations) };
}
