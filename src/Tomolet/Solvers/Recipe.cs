namespace Tomolet.Solvers;

/// <summary>A method's settings, with the preset's defaults filled in. They do not depend on the data.</summary>
internal sealed class Recipe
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

    public Recipe(ReconstructionOptions options)
    {
        Method = options.Method;
        IsPaper = options.Preset == Preset.Paper;
        bool complementary = Method == Method.Complementary, fast = options.Preset == Preset.Fast;
        IsExtended = complementary && !IsPaper;

        Laws = options.Laws ?? FittedLaws.For(Method, options.Preset);
        Curvelets = options.Curvelets ?? DefaultCurvelets(options.Preset);
        OuterSteps = Method == Method.BackwardBackward ? options.OuterSteps ?? (fast ? 8 : 20)
            : complementary ? options.OuterSteps ?? (IsPaper ? 4 : 1)
            : 1;
        BetaRatio = options.BetaRatio ?? (complementary && IsPaper ? 2 : 1);
        bool endsWithTv = Method is Method.Complementary or Method.Tv or Method.Hybrid;
        Reweightings = endsWithTv ? options.Reweightings ?? (!IsExtended ? 0 : fast ? 1 : 3) : 0;
        LowerBound = options.LowerBound ?? (UsesTv ? 0 : double.NegativeInfinity);
        UnseenEdgeWeight = UsesTv ? options.UnseenEdgeWeight ?? 1 : 1;
        bool isBounded = float.IsFinite((float)LowerBound) && float.IsFinite((float)(options.UpperBound ?? double.NaN));
        TwoLevelRounds = options.IsTwoLevel && isBounded && endsWithTv ? 3 : 0;
        WeighsNoise = options.Noise == NoiseModel.Poisson || (options.Noise == NoiseModel.Auto && IsExtended);

        double tolerance = options.Tolerance ?? (fast ? 2e-3 : IsExtended ? 6e-4 : 2e-4);
        int limit = fast ? 40 : 300;
        Main = new Stopping(options.MaxIterations ?? (IsExtended ? fast ? 30 : 60 : limit), tolerance);
        Sparse = new Stopping(options.MaxIterations ?? (IsExtended ? fast ? 15 : 30 : Math.Min(limit, 200)), tolerance);
        Refinement = new Stopping(options.MaxIterations ?? (fast ? 10 : 20), tolerance);
    }

    public Method Method { get; }

    public bool IsPaper { get; }

    /// <summary>Whether this is the complementary method with what it gains beyond the paper.</summary>
    public bool IsExtended { get; }

    public Laws Laws { get; }

    public CurveletOptions Curvelets { get; }

    public int OuterSteps { get; }

    public double BetaRatio { get; }

    public int Reweightings { get; }

    /// <summary>Rounds that draw each pixel toward one of the bounds, harder and harder.</summary>
    public int TwoLevelRounds { get; }

    public double LowerBound { get; }

    public double UnseenEdgeWeight { get; }

    public bool WeighsNoise { get; }

    /// <summary>For a method's only step, or its TV step.</summary>
    public Stopping Main { get; }

    /// <summary>For the θ-step.</summary>
    public Stopping Sparse { get; }

    /// <summary>For the short, warm-started steps of reweighting and of the backward-backward method.</summary>
    public Stopping Refinement { get; }

    public bool UsesCurvelets => Method is not (Method.Fbp or Method.Tv);

    public bool UsesTv => Method is not (Method.Fbp or Method.L1 or Method.L1Analysis);

    public bool UsesAnalysis => Method is Method.L1Analysis or Method.Hybrid or Method.BackwardBackward;

    public bool Alternates => Method is Method.Complementary or Method.BackwardBackward;

    /// <summary>Whether TV is taken on cells, where it can follow edges, or is the textbook one.</summary>
    public bool UsesCells => IsExtended || Reweightings > 0 || UnseenEdgeWeight != 1;

    /// <summary>The iterations that a solve takes if no step stops early.</summary>
    public long MostIterations => (long)(Reweightings + TwoLevelRounds) * Refinement.Limit + Method switch
    {
        Method.Complementary => (long)OuterSteps * (Sparse.Limit + Main.Limit),
        Method.BackwardBackward => (long)OuterSteps * Refinement.Limit,
        _ => Main.Limit,
    };

    public static CurveletOptions DefaultCurvelets(Preset preset) =>
        preset == Preset.Paper ? PaperFrame : new CurveletOptions();
}

/// <summary>When a step of a method ends.</summary>
internal readonly record struct Stopping(int Limit, double Tolerance);
