using Tomolet.Preprocessing;

namespace Tomolet.Calibration;

/// <summary>The mass of the whole object in each direction, from a detector that is centred or offset.</summary>
internal static class ViewMasses
{
    /// <summary>Whether part of the object is never seen. An offset detector need only reach past it at its far end.</summary>
    public static bool IsCutOff(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        if (!OffsetDetector.Is(geometry))
        {
            return Detector.LooksCutOff(sinogram, geometry.Bins);
        }

        float[] copy = sinogram.ToArray();
        for (int i = IsFarEndLast(geometry) ? 0 : geometry.Bins - 1; i < copy.Length; i += geometry.Bins)
        {
            copy[i] = 0;
        }

        return Detector.LooksCutOff(copy, geometry.Bins);
    }

    /// <summary>An offset detector's opposite views are added up; only their mass and squares then hold.</summary>
    public static ViewMoments[] Of(ScanGeometry geometry, ReadOnlySpan<float> sinogram)
    {
        if (OffsetDetector.Shares(geometry) is not { } shares)
        {
            return ViewMoments.Of(geometry, AirLevel.Subtract(sinogram, geometry.Bins));
        }

        bool isLast = IsFarEndLast(geometry);
        float[] values = AirLevel.Subtract(sinogram, geometry.Bins, (!isLast, isLast));
        ViewMoments[] ours = ViewMoments.Of(geometry, values, shares: shares);
        ViewMoments[] theirs = ViewMoments.Of(geometry, values, shares: shares, turn: Math.PI);
        return [.. ours.Join(theirs, view => view.Angle, view => view.Angle, (view, opposite) =>
            view with { Mass = view.Mass + opposite.Mass, Squares = view.Squares + opposite.Squares })];
    }

    private static bool IsFarEndLast(ScanGeometry geometry) => geometry.Center < geometry.Bins / 2.0;
}
