using Tomolet.Methods;
using Tomolet.Tuning;

namespace Tomolet.Reconstruction;

/// <summary>A method as a preset runs it: its class, its default settings, and the laws of its weights.</summary>
internal sealed record MethodEntry(Func<Parts, IMethod> Build, MethodSettings Settings, Laws Laws);

/// <summary>Every method under every preset.</summary>
internal static class MethodTable
{
    private static readonly CurveletOptions PaperFrame = new()
    {
        Sampling = CurveletSampling.TranslationInvariant,
        Window = CurveletWindow.Exponential,
        Wedges = 16,
        Overlap = 1 / 3.0,
        // With one weight for all bands, a coarser ring only adds bias: up to 0.4 dB on the paper's cases.
        LowPassCycles = 16,
    };

    public static MethodEntry For(Method method, Preset preset, Coupling coupling = default)
    {
        MethodSettings plain = preset == Preset.Fast ? Iterations(40, 40, 10, 2e-3) : Iterations(300, 200, 20, 2e-4);
        CurveletOptions frame = preset == Preset.Paper ? PaperFrame : new CurveletOptions();
        MethodSettings curvelets = plain with { Curvelets = frame };
        return (method, preset) switch
        {
            (Method.Fbp, _) => new(parts => new FbpMethod(parts), new MethodSettings(), new Laws()),
            (Method.L1, _) => new(parts => new L1Method(parts), curvelets, FittedLaws.L1),
            (Method.L1Analysis, _) => new(parts => new L1AnalysisMethod(parts), curvelets, FittedLaws.L1Analysis),
            (Method.Tv, _) => new(parts => new TvMethod(parts), WithTv(plain, reweightings: 0), FittedLaws.Tv),
            (Method.Hybrid, _) => new(parts => new HybridMethod(parts), WithTv(curvelets, reweightings: 0), FittedLaws.Hybrid),
            (Method.BackwardBackward, _) => new(
                parts => new BackwardBackwardMethod(parts, parts.Settings.Alternation!.Value),
                WithTv(curvelets, reweightings: null) with { Alternation = new(preset == Preset.Fast ? 8 : 20, 1, null) },
                FittedLaws.BackwardBackward),
            _ when coupling == Coupling.Admm => new(
                parts => new AdmmMethod(parts, parts.Settings.Alternation!.Value),
                Coupled(steps: preset == Preset.Fast ? 4 : 12),
                FittedLaws.Admm),
            _ when coupling != Coupling.Penalty => new(
                parts => new TwoStageMethod(parts), Coupled(steps: 1), FittedLaws.TwoStage),
            (_, Preset.Paper) => new(
                parts => new ComplementaryMethod(parts, parts.Settings.Alternation!.Value, followsPaper: true),
                WithTv(curvelets, reweightings: 0) with { Alternation = new(Steps: 4, BetaRatio: 2, DataCoupling: 0.25) },
                FittedLaws.Paper),
            (_, Preset.Fast) => new(
                parts => new ComplementaryMethod(parts, parts.Settings.Alternation!.Value, followsPaper: false),
                Complementary(Iterations(30, 15, 10, 2e-3), reweightings: 1),
                FittedLaws.Fast),
            _ => new(
                parts => new AdaptiveMethod(parts, parts.Settings.Alternation!.Value),
                Complementary(Iterations(30, 12, 15, 8e-4), reweightings: 3) with { Last = new(200, 8e-4), Adapts = true },
                DefaultRule.Laws),
        };

        MethodSettings Coupled(int steps) =>
            WithTv(curvelets, reweightings: 0) with { Coupling = coupling, Alternation = new(steps, 1, DataCoupling: 1) };

        MethodSettings Complementary(MethodSettings iterations, int reweightings) => WithTv(iterations, reweightings) with
        {
            Curvelets = frame,
            Alternation = new(1, 1, 1),
            PrefersCells = true,
            WeighsNoise = true,
        };
    }

    private static MethodSettings Iterations(int main, int sparse, int refinement, double tolerance) =>
        new() { Main = new(main, tolerance), Sparse = new(sparse, tolerance), Refinement = new(refinement, tolerance) };

    private static MethodSettings WithTv(MethodSettings settings, int? reweightings) =>
        settings with { UnseenEdgeWeight = 1, LowerBound = 0, Reweightings = reweightings };
}
