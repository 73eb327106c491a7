namespace Tomolet.Preprocessing;

/// <summary>Where a part of the object can stand as still in a sinogram as a stripe does.</summary>
/// <param name="Center">The bin of the axis.</param>
/// <param name="Arc">The range of the angles, in radians and at most π.</param>
internal readonly record struct StillAxis(double Center, double Arc)
{
    /// <summary>Whether any edge of the object may stand still, so that only the sharpest steps count.</summary>
    public bool IsShortArc => Arc <= 2.5;

    /// <summary>Whether the bins up to <paramref name="end"/> could show a wire that moves by under half a bin.</summary>
    public bool IsWire(int first, int end) =>
        end - first <= 3 && Math.Abs((first + end - 1) / 2.0 - Center) <= 0.5 / (1 - Math.Cos(Arc / 2)) + (end - first) / 2.0;
}
