using System.Numerics.Tensors;
using Tomolet.Calibration;
using Tomolet.Preprocessing;

namespace Tomolet.Scans;

/// <summary>Estimates settings once for a whole volume, so that its slices match.</summary>
internal sealed class Calibrator(
    SlicePreparer preparer, IReadOnlyList<int> slices, Action<ScanWarning> warn, CancellationToken cancellation)
{
    /// <summary>The fewest answers whose median outvotes a stray one.</summary>
    private const int Wanted = 3;

    /// <summary>The most slices that are sampled; a power of two, so that each round halves the gaps.</summary>
    private const int MostTried = 32;

    /// <summary>A slice with less than one part in this many of the fullest one's mass may hold only noise.</summary>
    private const double FaintestMassRatio = 10;

    /// <summary>The misfit of a round outline, in bins, that noise and blur explain.</summary>
    private const double MostRoundMisfit = 2;

    public ScanGeometry FindCenter(ScanGeometry geometry) => geometry.With(center: Settle(
        slice => RotationAxis.Find(geometry, preparer.ReadForAxis(slice)),
        doubt => new("center", $"The data do not fix the centre: {doubt}. "
            + (geometry.Center == (geometry.Bins - 1) / 2.0 ? $"The middle, bin {geometry.Center}," : $"Bin {geometry.Center}")
            + " is used; give --center if known.")));

    public double FindHardening(ScanGeometry geometry) => Settle(
        slice => BeamHardening.Find(geometry, preparer.ReadClean(slice, out _)),
        doubt => new("beam-hardening",
            $"The data do not fix the beam hardening: {doubt}. None is corrected; give --beam-hardening a number.")) ?? 0;

    /// <summary>The widest disc of the sampled slices, so that it holds them all.</summary>
    public DiscSupport FindDisc(ScanGeometry geometry)
    {
        float[] fullest = FullestSinogram();
        double enough = Mass(fullest) / FaintestMassRatio;
        DiscSupport disc = Read(CoarseToFine())
            .Where(sinogram => Mass(sinogram) >= enough).DefaultIfEmpty(fullest)
            .Select(sinogram => DiscSupport.Fit(geometry, sinogram)).MaxBy(fit => fit.Radius)!;
        if (disc.Misfit > MostRoundMisfit * geometry.BinSizeAtAxis)
        {
            warn(new("support", $"The object is not round: its outline is {disc.Misfit / geometry.BinSizeAtAxis:F1} bins off the "
                + "best circle. A disc around the parts of it that the scan shows is used."));
        }

        return disc;
    }

    /// <inheritdoc cref="ObjectReach.Radius"/>
    public double FindRadius(ScanGeometry geometry, ImageGrid grid, bool hasSupport) =>
        ObjectReach.Of(geometry, grid, Read(CoarseToFine())).Radius(geometry, hasSupport);

    public SingleMaterial FindMaterial(ScanGeometry geometry, ExecutionOptions? execution)
    {
        float[] sinogram = FullestSinogram();
        DiscSupport? outline = Detector.LooksCutOff(sinogram, geometry.Bins) ? null : DiscSupport.Fit(geometry, sinogram);
        var material = SingleMaterial.Estimate(geometry, sinogram, outline, execution);
        if (material.IsRough)
        {
            warn(new("material", "The data do not fix the material. Beam hardening is left alone and only a loose upper bound "
                + "is set; give --beam-hardening and --upper if known."));
        }

        return material;
    }

    /// <summary>Of the sampled slices, the one with the most in it; the middle one may be empty.</summary>
    public float[] FullestSinogram() => Fullest().Sinogram;

    /// <summary>The row of the source that <see cref="FullestSinogram"/> comes from.</summary>
    public int FullestRow() => Fullest().Row;

    /// <summary>Both of them, with the slice's <see cref="SlicePreparer.StarvedMask"/>.</summary>
    public (int Row, float[] Sinogram, bool[] Mask) Fullest()
    {
        var fullest = Fullest(CoarseToFine());
        if (Mass(fullest.Sinogram) > 0 || slices.Count <= MostTried)
        {
            return fullest;
        }

        // A thin object can lie between the samples.
        preparer.Reader.Expect(slices, cancellation);
        return Fullest(slices);
    }

    private static double Mass(float[] sinogram) => Math.Abs(TensorPrimitives.Sum<float>(sinogram));

    private (int Row, float[] Sinogram, bool[] Mask) Fullest(IReadOnlyList<int> candidates)
    {
        float[] fullest = new float[preparer.Reader.Views * preparer.Bins];
        (double most, int best, bool[] mask) = (-1, candidates[0], []);
        foreach ((int row, float[] sinogram) in candidates.Zip(Read(candidates)))
        {
            if (Mass(sinogram) is var mass && mass > most)
            {
                (most, best, mask) = (mass, row, preparer.StarvedMask());
                sinogram.CopyTo(fullest, 0);
            }
        }

        return (best, fullest, mask);
    }

    /// <summary>Each sinogram lasts until the next is asked for.</summary>
    private IEnumerable<float[]> Read(IEnumerable<int> chosen)
    {
        float[] sinogram = new float[preparer.Reader.Views * preparer.Bins];
        foreach (int slice in chosen)
        {
            cancellation.ThrowIfCancellationRequested();
            preparer.Read(slice, sinogram);
            yield return sinogram;
        }
    }

    /// <summary>The median of the first few slices that give an answer; empty ones give none.</summary>
    private double? Settle(Func<int, Estimate> estimate, Func<string, ScanWarning> warning)
    {
        List<double> values = [];
        string? doubt = null;
        foreach (int slice in CoarseToFine().TakeWhile(_ => values.Count < Wanted))
        {
            cancellation.ThrowIfCancellationRequested();
            Estimate found = estimate(slice);
            doubt ??= found.Doubt;
            if (found.Value is { } value)
            {
                values.Add(value);
            }
        }

        if (values.Count > 0)
        {
            return Statistics.Median([.. values]);
        }

        warn(warning(doubt!));
        return null;
    }

    /// <summary>The middle slice, then those at the quarters, the eighths and so on.</summary>
    private int[] CoarseToFine()
    {
        int[] samples =
        [
            .. Enumerable.Range(0, MostTried)
                .OrderByDescending(part => part & -part)
                .Select(part => slices[(int)((long)part * slices.Count / MostTried)])
                .Distinct(),
        ];
        preparer.Reader.Expect([.. samples.Order()], cancellation);
        return samples;
    }
}
