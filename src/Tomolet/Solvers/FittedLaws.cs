using static Tomolet.Solvers.Knob;

namespace Tomolet.Solvers;

/// <summary>The laws of each method, as the <c>fit</c> command of the quality study prints them.</summary>
internal static class FittedLaws
{
    public static Laws For(Method method, Preset preset) => (method, preset) switch
    {
        (Method.Complementary, Preset.Default) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.4),
            [Beta] = new(0.25),
            [RingRatio] = new(0.7),
            [Unseen] = new(0.5),
            [DataOdds] = new(0.5),
            [Edge] = new(0.4),
            [Regain] = new(2),
            [SparseStep] = new(0.02),
            [ImageStep] = new(0.07),
            [ReweightedStep] = new(0.1),
        },
        (Method.Complementary, Preset.Fast) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.4),
            [Beta] = new(0.25),
            [RingRatio] = new(0.7),
            [Unseen] = new(0.5),
            [DataOdds] = new(0.5),
            [Edge] = new(0.4),
            [Regain] = new(2),
            [SparseStep] = new(0.02),
            [ImageStep] = new(0.07),
            [ReweightedStep] = new(0.1),
        },
        (Method.Complementary, Preset.Paper) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.3),
            [Beta] = new(0.25),
            [SparseStep] = new(0.02),
            [ImageStep] = new(0.07),
        },
        (Method.L1, _) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.5),
            [RingRatio] = new(0.7),
            [Unseen] = new(0.5),
            [SparseStep] = new(0.02),
        },
        (Method.L1Analysis, _) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.3),
            [RingRatio] = new(0.7),
            [Unseen] = new(0.5),
            [ImageStep] = new(0.04),
        },
        (Method.Hybrid, _) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.08),
            [Beta] = new(0.5),
            [RingRatio] = new(0.7),
            [Unseen] = new(0.2),
            [ImageStep] = new(0.1),
        },
        (Method.BackwardBackward, _) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.08),
            [Beta] = new(0.5),
            [Coupling] = new(1.5),
            [RingRatio] = new(0.7),
            [Unseen] = new(0.2),
            [ImageStep] = new(0.02),
        },
        _ => new Laws
        {
            [ModelError] = new(0.3),
            [Beta] = new(0.7),
            [ImageStep] = new(0.1),
        },
    };
}
