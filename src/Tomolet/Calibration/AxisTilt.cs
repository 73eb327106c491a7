using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>Finds how far a detector is turned in its plane: the angle at which opposite rays agree in all its rows.</summary>
internal sealed class AxisTilt
{
    public const int FewestRows = 8;

    private const int MostPairs = 16, MostRounds = 8;

    /// <summary>The search covers this many degrees either way, and no answer is less sure than a tenth of it.</summary>
    private const int SteepestDegrees = 8;

    /// <summary>Each probe moves the axis, or the detector's corner, by this many bins.</summary>
    private const double Probe = 0.5;

    /// <summary>The search ends with steps under this share of a probe, and is never surer than the next.</summary>
    private const double Settled = 0.04, LeastError = 0.1;

    /// <summary>The largest mismatch of detail that is a match; unrelated rays give 1.</summary>
    private const double WorstMatch = 0.7;

    private readonly RayPairs _pairs;
    private readonly PictureMatch _match;
    private readonly double _pivot, _aspect;

    /// <param name="geometry">The scan of one row.</param>
    /// <param name="stack">Line integrals, as <c>[view, row, bin]</c>; NaN where they are unknown.</param>
    /// <param name="pivotRow">The row in which the centre is counted.</param>
    /// <param name="aspect">The distance between rows over that between bins.</param>
    public AxisTilt(ScanGeometry geometry, float[] stack, double pivotRow, double aspect)
    {
        (_pivot, _aspect) = (pivotRow, aspect);
        _pairs = new RayPairs(geometry, stack, MostPairs, withMean: true);
        _pairs.Blur();
        _match = new PictureMatch(_pairs, aspect);
    }

    /// <summary>
    /// The tilt in degrees, as <see cref="ConeOrbit.TiltDegrees"/> counts it, and the centre that goes with it.
    /// </summary>
    /// <param name="center">The centre in the stack's middle row, to within a bin or two.</param>
    public (Estimate Degrees, Estimate Center) Find(double center)
    {
        if (_pairs.Rows < FewestRows || _pairs.IsEmpty)
        {
            return Decline(_pairs.IsEmpty ? "no views are opposite" : $"there are under {FewestRows} rows");
        }

        double turn = Probe / (double.Hypot(_pairs.Bins, _pairs.Rows * _aspect) / 2), tiltError = 0, centerError = 0;

        // An error in the centre would swamp what the tilt does to a roundish object.
        center += Probe * Math.Clamp(Along(center, 0).Bottom, -4, 4);
        double tilt = Enumerable.Range(-SteepestDegrees / 2, SteepestDegrees + 1).Select(i => double.DegreesToRadians(2 * i))
            .MinBy(candidate => _match.Mismatch(new(center, candidate)));
        tilt = new[] { tilt - Math.PI / 180, tilt, tilt + Math.PI / 180 }.MinBy(near => _match.Mismatch(new(center, near)));
        for (int round = 0; round < MostRounds; round++)
        {
            Valley along = Along(center, tilt);
            center += Probe * Math.Clamp(along.Bottom, -4, 4);
            Valley about = _match.Compare(new(center, tilt - turn), new(center, tilt), new(center, tilt + turn));
            tilt += turn * Math.Clamp(about.Bottom, -4, 4);

            // A search that has not settled is as uncertain as its last step.
            tiltError = turn * (double.Hypot(about.Uncertainty, LeastError) + Math.Abs(about.Bottom));
            centerError = Probe * (double.Hypot(along.Uncertainty, 2 * LeastError) + Math.Abs(along.Bottom));
            if (Math.Max(Math.Abs(along.Bottom), Math.Abs(about.Bottom)) < Settled)
            {
                break;
            }
        }

        double degrees = double.RadiansToDegrees(tilt), uncertainty = double.RadiansToDegrees(tiltError);
        double rise = (_pivot - (_pairs.Rows - 1) / 2.0) * _aspect;
        return _match.Mismatch(new(center, tilt)) > WorstMatch || Math.Abs(degrees) > SteepestDegrees + 1
            ? Decline($"opposite views match at no tilt within {SteepestDegrees}°")
            : !(uncertainty < SteepestDegrees / 10.0) ? Decline("opposite views match about as well at several tilts")
            : (Estimate.Of(degrees, uncertainty),
                Estimate.Of(center + rise * Math.Tan(tilt), centerError + Math.Abs(rise) * tiltError));
    }

    public static (Estimate, Estimate) Decline(string doubt) => (Estimate.None(doubt), Estimate.None(doubt));

    private Valley Along(double center, double tilt) =>
        _match.Compare(new(center - Probe, tilt), new(center, tilt), new(center + Probe, tilt));
}
