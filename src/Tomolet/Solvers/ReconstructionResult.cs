using System.Diagnostics;

namespace Tomolet;

/// <summary>What a reconstruction did.</summary>
public readonly record struct ReconstructionResult
{
    /// <summary>The weights that were used, given or chosen.</summary>
    public Weights Weights { get; internal init; }

    /// <summary>The iterations of all steps together.</summary>
    public int Iterations { get; internal init; }

    /// <summary>Why the last step ended.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>
    /// The estimated standard deviation of the noise on rays through the object, in the sinogram's units. FBP gives 0.
    /// </summary>
    public double NoiseLevel { get; internal init; }

    /// <summary>The time that the call took.</summary>
    public TimeSpan Elapsed { get; internal init; }

    internal StageTicks Stages { get; init; }

    /// <summary>The part of <see cref="Elapsed"/> that one stage took.</summary>
    public TimeSpan TimeIn(Stage stage) => Stopwatch.GetElapsedTime(0, Stages[Require.Defined(stage, "The stage")]);
}

/// <summary>
/// The weights of a method, as <see cref="ReconstructionOptions"/> takes them; 0 for those that it does not have.
/// </summary>
public readonly record struct Weights
{
    internal Weights(double alpha, double beta, double mu) => (Alpha, Beta, Mu) = (alpha, beta, mu);

    /// <summary>The weight of curvelet sparsity.</summary>
    public double Alpha { get; }

    /// <summary>The weight of total variation, at the first outer step.</summary>
    public double Beta { get; }

    /// <summary>The coupling.</summary>
    public double Mu { get; }
}

/// <summary>Why a reconstruction ended.</summary>
public enum StopReason
{
    /// <summary>The image had stopped changing.</summary>
    Converged = 0,

    /// <summary>The iteration limit was reached.</summary>
    IterationLimit = 1,

    /// <summary>There was nothing to iterate: the method is direct, or the sinogram is all zero.</summary>
    Direct = 2,

    /// <summary>The time budget cut a step short.</summary>
    TimeBudget = 3,
}
