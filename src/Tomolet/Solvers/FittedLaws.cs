using static Tomolet.Solvers.Knob;

namespace Tomolet.Solvers;

/// <summary>The laws of each method, as the <c>fit</c> command of the quality study prints them.</summary>
internal static class FittedLaws
{
    public static Laws For(Method method, Preset preset) => (method, preset) switch
    {
        (Method.Complementary, Preset.Default) => new Laws
        {
            [ModelError] = new(0.984),
            [Alpha] = new(0.646, 0, 0.31, 0.01),
            [Beta] = new(0.155, 0.28, 0.07, -0.32),
            [RingRatio] = new(0.301, 0.09, 0, 0.16),
            [Unseen] = new(0.242, -0.01, -0.43, -0.21),
            [DataOdds] = new(1.12, -0.22, 0, -0.17),
            [Edge] = new(0.154, 0.09, -0.48, -0.46),
            [AlongOdds] = new(0.146, -0.24, 0.13, -0.32),
            [BlurOdds] = new(0.142, 0.3, -0.69, 0.34),
            [Regain] = new(2.56, 0.37, 0.03, -0.12),
            [SparseStep] = new(0.0245, 0.29, 0.15, -0.2),
            [ImageStep] = new(0.0345, 0.11, 0.01, 0.31),
            [ReweightedStep] = new(0.0548, 0.11, 0.36, 0.64),
        },
        (Method.Complementary, Preset.Fast) => new Laws
        {
            [ModelError] = new(0.689),
            [Alpha] = new(0.451, -0.27, 0.18, 0),
            [Beta] = new(0.342, 0.42, 0.01, -0.37),
            [RingRatio] = new(0.52, -0.04, -0.3, -0.08),
            [Unseen] = new(0.441, 0.28, -0.09, -0.26),
            [DataOdds] = new(3.45, 0.09, -0.52, -0.25),
            [Edge] = new(0.164, -0.13, -0.22, -0.06),
            [AlongOdds] = new(0.151, 0.14, 0.2, 0.15),
            [BlurOdds] = new(0.924, 0.03, 0.09, -0.09),
            [Regain] = new(1.85, 0.49, 0.11, 0.02),
            [SparseStep] = new(0.00833, 0.27, -0.25, 0.28),
            [ImageStep] = new(0.126, 0.39, -0.42, -0.05),
            [ReweightedStep] = new(0.113, 0.04, -0.01, 0.41),
        },
        (Method.Complementary, Preset.Paper) => new Laws
        {
            [ModelError] = new(0.284),
            [Alpha] = new(0.172, 0.14, 0.19, 0.38),
            [Beta] = new(0.306, 0.02, -0.13, -0.18),
            [SparseStep] = new(0.0161, 0.13, 0.04, 0.1),
            [ImageStep] = new(0.0748, -0.01, -0.05, -0.08),
        },
        (Method.L1, _) => new Laws
        {
            [ModelError] = new(0.244),
            [Alpha] = new(0.42, 0.17, -0.03, 0.14),
            [RingRatio] = new(0.596, 0.03, 0.08, 0.04),
            [Unseen] = new(0.539, -0.08, 0.07, -0.02),
            [SparseStep] = new(0.0238, -0.1, 0, -0.05),
        },
        (Method.L1Analysis, _) => new Laws
        {
            [ModelError] = new(0.238),
            [Alpha] = new(0.253, 0.05, 0.12, 0.24),
            [RingRatio] = new(0.607, 0.11, -0.05, -0.12),
            [Unseen] = new(0.479, 0.04, -0.09, -0.16),
            [ImageStep] = new(0.0415, 0.02, -0.08, -0.09),
        },
        (Method.Hybrid, _) => new Laws
        {
            [ModelError] = new(0.294),
            [Alpha] = new(0.0575, -0.01, 0.03, 0.18),
            [Beta] = new(0.558, -0.06, 0.12, -0.31),
            [RingRatio] = new(0.384, 0.14, -0.11, 0.05),
            [Unseen] = new(0.201, 0, -0.1, -0.2),
            [ImageStep] = new(0.0783, 0.07, -0.07, 0.17),
        },
        (Method.BackwardBackward, _) => new Laws
        {
            [ModelError] = new(0.314),
            [Alpha] = new(0.0725, -0.15, 0.11, -0.09),
            [Beta] = new(0.234, -0.03, -0.04, 0.08),
            [Coupling] = new(3.24, -0.27, -0.18, -0.39),
            [RingRatio] = new(0.418, 0.22, 0.03, 0.13),
            [Unseen] = new(0.184, -0.16, 0.34, -0.04),
            [ImageStep] = new(0.0191, 0, -0.02, -0.05),
        },
        _ => new Laws
        {
            [ModelError] = new(0.377),
            [Beta] = new(0.631, 0.16, 0.16, -0.32),
            [ImageStep] = new(0.0919, 0.13, -0.04, 0.02),
        },
    };
}
