using Tomolet.Vectorization;

namespace Tomolet.Projection;

/// <summary>
/// Short-scan weights for any angles. A line is measured from both its ends, or from one; the two share its weight by how far
/// each is from the end of the scan and of the detector. As with Parker's weights the shares change smoothly, and add up to 1.
/// An offset detector sees most lines once, so there the views beside a gap stand in for those that only the gap would see.
/// </summary>
internal sealed class Redundancy(ScanGeometry geometry)
{
    private const double LeastTaper = 10 * Math.PI / 180;

    private readonly ViewSpacing _spacing = new(geometry.Angles, Math.Tau);
    private readonly double _taper = Math.Max(LeastTaper, geometry.FanAngle(geometry.Bins - 1) - geometry.FanAngle(0));
    private readonly bool _fillsGaps = OffsetDetector.Is(geometry);

    /// <summary>Each bin's fan angle, its trust, and that of its mirror image.</summary>
    private readonly (double Gamma, double Here, double There)[] _bins = [.. Enumerable.Range(0, geometry.Bins).Select(bin =>
        (geometry.FanAngle(bin), DetectorTrust(bin, geometry.Bins), DetectorTrust(2 * geometry.Center - bin, geometry.Bins)))];

    /// <summary>What a slice's FBP multiplies each value by, before it filters.</summary>
    public static Plane Plan(ScanGeometry geometry, ImageGrid grid, Workspace workspace)
    {
        Plane weights = workspace.NewPlane(geometry.Views, geometry.Bins);
        workspace.Prepare(() =>
        {
            var redundancy = new Redundancy(geometry);
            for (int i = 0; i < geometry.Length; i++)
            {
                (int view, int bin) = Math.DivRem(i, geometry.Bins);
                double share = redundancy.Weight(view, bin) * Math.Cos(redundancy._bins[bin].Gamma);
                weights.Row(view)[bin] = (float)(share * grid.PixelSize / geometry.BinSizeAtAxis);
            }
        });
        return weights;
    }

    /// <summary>The range of source angles that a value stands for, in radians.</summary>
    public double Weight(int view, int bin)
    {
        (double angle, (double gamma, double here, double there)) = (geometry.Angles.Radians[view], _bins[bin]);
        double opposite = Trust(ScanTrust(angle + Math.PI - 2 * gamma), there, here);
        return _spacing.Weights[view] * Share(ScanTrust(angle)) + (_fillsGaps ? _spacing.Gaps[view] * Share(0) : 0);

        double Share(double inScan) => opposite > 0 && Trust(inScan, here, there) is var own ? own / (own + opposite) : 1;
    }

    private static double Rise(double x) => Math.Pow(double.SinPi(Math.Clamp(x, 0, 1) / 2), 2);

    private static double DetectorTrust(double bin, int bins) => Rise(Math.Min(bin + 0.5, bins - 0.5 - bin) / (bins / 10.0));

    private double Trust(double inScan, double own, double opposite) =>
        own * (_fillsGaps ? 1 - (1 - inScan) * opposite : inScan);

    private double ScanTrust(double angle)
    {
        double trust = 1;
        for (int i = 0; i < _spacing.Missing.Count; i++)
        {
            (double start, double width) = _spacing.Missing[i];
            double past = ViewSpacing.Wrap(angle - start, Math.Tau);
            trust *= Rise(Math.Min(past - width, Math.Tau - past) / _taper);
        }

        return trust;
    }
}
