using static Tomolet.Solvers.Knob;

namespace Tomolet.Solvers;

/// <summary>The laws of each method, as the <c>fit</c> command of the quality study prints them.</summary>
internal static class FittedLaws
{
    public static Laws For(Method method, Preset preset) => (method, preset) switch
    {
        (Method.Complementary, Preset.Default) => new Laws
        {
            [ModelError] = new(0.726),
            [Alpha] = new(1.74, -0.19, 0.29, -0.25, 0.36),
            [Beta] = new(0.128, 0.31, 0.22, -0.23, -0.05),
            [RingRatio] = new(0.106, 0.25, -0.08, 0.39, 0.13),
            [Unseen] = new(0.326, -0.27, -0.08, -0.26, -0.17),
            [DataOdds] = new(1.25, -0.2, -0.03, 0.02, -0.01),
            [Edge] = new(0.115, 0.05, -0.51, -0.59, -0.08),
            [AlongOdds] = new(0.289, -0.23, -0.12, -0.25, 0.03),
            [BlurOdds] = new(0.251, -0.16, -0.15, -0.04, 0.11),
            [Regain] = new(5.19, 0.25, 0.18, -0.3, 0.24),
            [SparseStep] = new(0.044, 0.09, 0.11, -0.26, -0.13),
            [ImageStep] = new(0.0443, 0.33, -0.06, 0.05, 0.12),
            [ReweightedStep] = new(0.0731, 0.14, 0.37, 0.65, 0.51),
        },
        (Method.Complementary, Preset.Fast) => new Laws
        {
            [ModelError] = new(0.927),
            [Alpha] = new(0.65, -0.24, -0.01, -0.28, 0.16),
            [Beta] = new(0.365, 0.53, 0.06, -0.22, 0.03),
            [RingRatio] = new(0.593, 0, -0.21, 0.09, -0.08),
            [Unseen] = new(0.413, 0.02, 0.2, -0.07, -0.18),
            [DataOdds] = new(5.66, 0.42, -0.64, -0.01, -0.14),
            [Edge] = new(0.194, -0.23, 0.22, -0.16, -0.12),
            [AlongOdds] = new(0.25, 0.07, -0.12, -0.14, -0.09),
            [BlurOdds] = new(0.588, 0.48, -0.47, 0, 0.17),
            [Regain] = new(1.65, 0.31, -0.13, -0.16, 0.02),
            [SparseStep] = new(0.0116, 0.18, 0.03, 0.25, 0.03),
            [ImageStep] = new(0.135, 0.04, 0.18, -0.17, 0.1),
            [ReweightedStep] = new(0.16, 0.18, 0.17, 0.3, 0.16),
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
