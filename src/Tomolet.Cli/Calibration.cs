using Tomolet.Preprocessing;

namespace Tomolet.Cli;

/// <summary>Estimates settings once for a whole volume, so that its slices match.</summary>
internal sealed class Calibration(Pipeline pipeline, int[] slices, Terminal terminal)
{
    private const int Wanted = 3, MostTried = 32;

    public ScanGeometry FindCenter(ScanGeometry geometry) => geometry.With(center: Settle(
        sinogram => RotationAxis.Find(geometry, sinogram),
        doubt =>
            $"The data do not fix the centre: {doubt}. The middle, bin {geometry.Center}, is used; give --center if known."));

    public double FindHardening(ScanGeometry geometry) => Settle(
        sinogram => BeamHardening.Find(geometry, sinogram),
        doubt => $"The data do not fix the beam hardening: {doubt}. None is corrected; give --beam-hardening a number.") ?? 0;

    /// <summary>The median of the first few slices that give an answer; empty ones give none.</summary>
    private double? Settle(Func<float[], Estimate> estimate, Func<string, string> warning)
    {
        List<double> values = [];
        string? doubt = null;
        foreach (int slice in CoarseToFine().TakeWhile(_ => values.Count < Wanted))
        {
            Estimate found = estimate(pipeline.ReadClean(slice, out _));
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

        terminal.Warn(warning(doubt!));
        return null;
    }

    /// <summary>The middle slice, then those at the quarters, the eighths and so on.</summary>
    private IEnumerable<int> CoarseToFine() => Enumerable.Range(0, MostTried)
        .OrderByDescending(part => part & -part)
        .Select(part => slices[(long)part * slices.Length / MostTried])
        .Distinct();
}
