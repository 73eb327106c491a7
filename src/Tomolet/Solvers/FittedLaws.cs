using static Tomolet.Solvers.Knob;

namespace Tomolet.Solvers;

/// <summary>The laws of each method, as the <c>fit</c> command of the quality study prints them.</summary>
internal static class FittedLaws
{
    public static Laws For(Method method, Preset preset) => (method, preset) switch
    {
        (Method.Complementary, Preset.Default) => new Laws
        {
            [ModelError] = new(0.784),
            [Alpha] = new(0.418, -0.04, 0.05, -0.11),
            [Beta] = new(0.173, 0.41, 0.21, 0.03),
            [RingRatio] = new(0.4, 0.2, 0.1, 0.2),
            [Unseen] = new(0.369, -0.11, -0.16, -0.08),
            [DataOdds] = new(0.613, -0.24, -0.03, -0.05),
            [Edge] = new(0.35, 0.05, -0.2, -0.4),
            [AlongOdds] = new(0.15),
            [BlurOdds] = new(0.5),
            [Regain] = new(2.49, 0.42, -0.05, -0.19),
            [SparseStep] = new(0.0127, 0.01, -0.28, 0.04),
            [ImageStep] = new(0.0566, 0.09, -0.19, 0.07),
            [ReweightedStep] = new(0.0401, -0.19, 0.22, 0.56),
        },
        (Method.Complementary, Preset.Fast) => new Laws
        {
            [ModelError] = new(0.3),
            [Alpha] = new(0.4),
            [Beta] = new(0.25),
            [RingRatio] = new(0.7),
            [Unseen] = new(0.5),
            [DataOdds] = new(0.5),
            [Edge] = new(0.3),
            [AlongOdds] = new(0.15),
            [BlurOdds] = new(0.5),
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
            [ModelError] = new(0.377),
            [Beta] = new(0.631, 0.16, 0.16, -0.32),
            [ImageStep] = new(0.0919, 0.13, -0.04, 0.02),
        },
    };
}
