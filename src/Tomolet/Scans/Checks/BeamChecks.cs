using System.Numerics.Tensors;
using Tomolet.Calibration;
using Tomolet.Preprocessing;
using static System.FormattableString;

namespace Tomolet.Scans;

/// <summary>The checks of what the beam and the detector did to the values.</summary>
internal static class BeamChecks
{
    public const string CountsKind = "counts", StripesKind = "stripes";

    /// <summary>No transmission is as large as this.</summary>
    private const float LeastCount = 3;

    /// <summary>Metal starves a ray in at least one view in this many; single dark values are no trace.</summary>
    private const int ViewsForEachStarved = 10;

    /// <summary>A stripe in few of the rows counts once it passes this share of the largest line integral.</summary>
    private const float LeastRareStripe = 0.05f;

    /// <summary>All flats are noisy, so a stripe, or a scatter of gain, is a fault from this many times their noise.</summary>
    private const float LeastStripeInNoise = 6, LeastScatterInNoise = 1.5f;

    /// <summary>Hardening matters once it shortens the longest path by this share.</summary>
    private const double LeastShortening = 0.05;

    /// <summary>Its correction must leave no more than this share of the variation in the views' mass.</summary>
    private const double MostMassLeft = 0.9;

    /// <summary>Over a shorter arc, in radians, the missing wedge outweighs it, and correcting it can harm.</summary>
    private const double ShortestArc = 1.2;

    public static void Frames(Inspection scan)
    {
        if (!scan.Source.HasFlats)
        {
            return;
        }

        int[] rows = scan.Options.Axis == AxisDirection.Horizontal
            ? [.. scan.Sample.Indices.Select(row => (int)((long)row * scan.Source.Rows / scan.Source.Bins)).Distinct()]
            : scan.Sample.Indices;
        scan.Source.ExpectRows(rows, scan.Cancellation);
        float[] flat = new float[scan.Source.Bins], dark = new float[flat.Length];
        (FrameAverage Flats, FrameAverage Darks)[] averages =
            [.. rows.Select(row => CleanFlatSource.Average(scan.Source, row, flat, dark))];
        scan.FlatNoise = Statistics.Quantile([.. averages.Select(row =>
            row.Flats.Level > row.Darks.Level ? row.Flats.Noise / (row.Flats.Level - row.Darks.Level) : 0)]);
        int unlit = averages.Max(row => row.Flats.OddFrames), lit = averages.Max(row => row.Darks.OddFrames);
        int zingers = averages.Sum(row => row.Flats.Zingers + row.Darks.Zingers);
        (int Count, string What)[] faults = [(unlit, "unlit or odd flat"), (lit, "lit dark"), (zingers, "zinger")];
        if (unlit + lit + zingers > 0 && !scan.Options.CleanFlats)
        {
            string list =
                string.Join(" and ", faults.Where(fault => fault.Count > 0).Select(fault => Some(fault.Count, fault.What)));
            scan.Report(
                new("bad-flats", unlit + lit + zingers, "frames and values", $"The flats and darks hold {list}.",
                    "--clean-flats"),
                options => options with { CleanFlats = true });
        }
    }

    public static void Counts(Inspection scan)
    {
        if (scan.Request.Pictures.HasFlats)
        {
            return;
        }

        float[][] rows = scan.Sample.Rows;
        float[] levels =
            [.. rows.Select(row => scan.Options.Log ? CountsUnderLog(row) : RawCounts.FindOpenBeam(row, scan.Sample.Bins))
            .OfType<float>()];
        if (levels.Length * 4 < rows.Length)
        {
            return;
        }

        float level = Statistics.Quantile(levels);
        bool isTransmission = RawCounts.IsTransmission(level);
        string cause = isTransmission
            ? "The values are transmission, and not line integrals: air reads about 1, and the object less."
            : Invariant($"The values are counts with no flat field: air reads about {level:G5}, and the object less.");
        scan.Report(
            new(CountsKind, level, "open beam", cause, isTransmission ? "--log" : "--flats air"),
            options => isTransmission ? options with { Log = true } : options with { FindOpenBeam = true });
    }

    public static void Starvation(Inspection scan)
    {
        if (scan.Options.StarvedAbove is not null || Ceiling(scan) is not { } ceiling)
        {
            return;
        }

        // Counts of zero were bridged in the sample, so its rows are read anew.
        double limit = Math.Round(StarvedRays.StarvedShare * ceiling, 2);
        var reader = new SinogramReader(scan.Request.Pictures, scan.Options.Views!, scan.Options with { StarvedAbove = limit });
        float[] sinogram = new float[reader.Views * reader.Bins];
        reader.Expect(scan.Sample.Indices, scan.Cancellation);
        int most = 0;
        foreach (int row in scan.Sample.Indices)
        {
            reader.Read(row, sinogram);
            most = Math.Max(most, StarvedRays.Count(sinogram, reader.Bins, (float)limit, reader.Measured));
        }

        if (most > reader.Views / ViewsForEachStarved + ViewMoments.Fewest)
        {
            double share = (double)most / sinogram.Length;
            string cause = Invariant($"Up to {100 * share:G2}% of a slice's rays are starved of photons, as behind metal.");
            scan.Report(
                new("starved", share, "share of rays", cause, Invariant($"--starved {limit}"))
                {
                    IsCertain = most > reader.Views,
                },
                options => options with { StarvedAbove = limit });
        }
    }

    public static void Drift(Inspection scan)
    {
        // --flats air has followed the beam already.
        if (scan.Options is { Drift: false, FindOpenBeam: false }
            && BeamDrift.Find(scan.Sample.Rows, scan.Sample.Bins) is { Matters: true } drift
            && !(scan.Options.Angles is { } angles
                && drift.IsPlate([.. scan.Options.Views!.Select(view => angles.Radians[view])])))
        {
            string cause = Invariant($"The beam drifts: air reads up to {100 * drift.Size:F1}% off the flat field.");
            scan.Report(
                new("drift", drift.Size, "share of the beam", cause, "--drift")
                {
                    Uncertainty = 3 * drift.Noise,
                    IsCertain = drift.Size > 15 * drift.Noise,
                },
                options => options with { Drift = true });
        }
    }

    public static void Stripes(Inspection scan, ScanGeometry geometry)
    {
        if (scan.Options.Stripes)
        {
            return;
        }

        var remover = new StripeRemover(geometry, isQuick: !scan.IsThorough);
        (StripeTally sharp, float scatter, int scattered) = (default, 0, 0);
        foreach ((float[] row, bool[] mask) in scan.Sample.Rows.Select(row => row.ToArray()).Zip(scan.Sample.Masks))
        {
            scan.Cancellation.ThrowIfCancellationRequested();
            sharp += remover.RemoveSharp(row, mask);
            float deviation = scan.IsThorough ? remover.RemoveScatter(row) : 0;
            deviation = deviation > LeastScatterInNoise * scan.FlatNoise ? deviation : 0;
            (scatter, scattered) = (Math.Max(scatter, deviation), scattered + Math.Sign(deviation));
        }

        // Among many rows, a few have an edge that stands still by chance.
        float peak = scan.Sample.Rows.Max(row => TensorPrimitives.Max<float>(row));
        float least = 4 * sharp.Count < scan.Sample.Rows.Length ? LeastRareStripe * peak : 0;
        sharp = sharp.Height < Math.Max(least, LeastStripeInNoise * scan.FlatNoise) ? default : sharp;
        if (sharp.Count > 0 || 2 * scattered > scan.Sample.Rows.Length)
        {
            string cause = sharp.Count > 0
                ? Invariant($"The detector draws {Some(sharp.Count, "stripe")} up to {sharp.Height:G2} high, which become rings.")
                : Invariant($"The gain of the bins scatters by {scatter:G2} in the line integrals, which draws faint rings.");
            scan.Report(
                new(StripesKind, Math.Max(sharp.Height, scatter), "line integral", cause, "--stripes")
                {
                    IsCertain = sharp.Count > 0,
                },
                options => options with { Stripes = true });
        }
    }

    public static void Hardening(Inspection scan, ScanGeometry geometry)
    {
        if (!scan.IsThorough || scan.Options is not { BeamHardening: null, FindBeamHardening: false, FindMaterial: false })
        {
            return;
        }

        if (scan.Sample.WholeRow() is not { } sinogram)
        {
            scan.Leave("beam-hardening", "the beam hardening", "some rays were not measured");
            return;
        }

        Estimate found = BeamHardening.Find(geometry, sinogram);
        if (found.Value is not { } value)
        {
            scan.Leave("beam-hardening", "the beam hardening", found.Doubt!);
            return;
        }

        double shortening = value * TensorPrimitives.Max<float>(sinogram);
        if (!(shortening > LeastShortening && value > BeamHardening.LeastLead * found.Uncertainty))
        {
            return;
        }

        double coefficient = Math.Round(value, 3 - (int)Math.Log10(value + 1e-9));
        ViewMoments[] views = ViewMasses.Of(geometry, sinogram);
        if (!(views.Length * new ViewSampler(geometry).Step > ShortestArc
            && ViewMoments.MassVariation(views, value) < MostMassLeft * ViewMoments.MassVariation(views)))
        {
            scan.Leave("beam-hardening", "the beam hardening", "the mass of the views does not confirm it; "
                + Invariant($"if the object is of one material, add --beam-hardening {coefficient}"));
            return;
        }

        string cause = Invariant($"The beam hardens: the longest path reads {100 * shortening / (1 + shortening):F0}% short.");
        scan.Report(
            new("beam-hardening", value, "coefficient", cause, Invariant($"--beam-hardening {coefficient}"))
            {
                Uncertainty = found.Uncertainty,
                IsCertain = value > 2 * BeamHardening.LeastLead * found.Uncertainty,
            },
            options => options with { BeamHardening = coefficient });
    }

    private static string Some(int count, string what) => Invariant($"{count} {what}{(count == 1 ? "" : "s")}");

    private static float? CountsUnderLog(float[] logarithms) =>
        MathF.Exp(-Statistics.Quantile([.. logarithms], 0.05)) is > LeastCount and var level ? level : null;

    /// <summary>
    /// The line integral of a single count: from the open beam where that is a count, else from clipped values.
    /// </summary>
    private static float? Ceiling(Inspection scan)
    {
        const float FewestCounts = 100;
        float[] flat = new float[scan.Source.Bins], dark = new float[flat.Length];
        int row = scan.Options.Axis == AxisDirection.Horizontal ? scan.Source.Rows / 2 : scan.Sample.Indices[^1];
        if (scan.Options.FindOpenBeam)
        {
            scan.Source.ReadView(scan.Options.Views![0], row, 1, flat);
        }
        else if (scan.Source.HasFlats)
        {
            scan.Source.ReadFlatAndDark(row, flat, dark);
        }

        TensorPrimitives.Subtract(flat, dark, flat);
        float open = (float?)scan.Options.OpenBeam ?? Statistics.Quantile(flat, scan.Options.FindOpenBeam ? 0.95 : 0.5);
        return open > FewestCounts ? MathF.Log(open)
            : scan.Sample.Rows.Max(values => StarvedRays.FindCeiling(values))
                ?? (scan.Request.Pictures.HasFlats || scan.Options.Log ? StarvedRays.UsualCeiling : null);
    }
}
