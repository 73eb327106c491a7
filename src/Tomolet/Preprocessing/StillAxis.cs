namespace Tomolet.Preprocessing;

/// <summary>Where a part of the object can stand as still in a sinogram as a stripe does.</summary>
/// <param name="Center">The bin of the axis.</param>
/// <param name="Arc">The range of the angles, in radians and at most π.</param>
internal readonly record struct StillAxis(double Center, double Arc)
{
    /// <summary>Over the first arc both sides of a part can stand still; over the second they no longer pass for a box.</summary>
    private const double ShortestArc = 0.7, TellingArc = 2;

    /// <summary>Whether so many edges may stand still that only the sharpest steps count.</summary>
    public bool IsShortArc => Arc <= 2.5;

    /// <summary>1 for the shortest arcs, falling to 0 for one that tells a part from a stripe.</summary>
    public float Shortness => (float)Math.Clamp((TellingArc - Arc) / (TellingArc - ShortestArc), 0, 1);

    /// <summary>Whether the bins up to <paramref name="end"/> could show a wire that moves by under half a bin.</summary>
    public bool IsWire(int first, int end) =>
        end - first <= 3 && Math.Abs((first + end - 1) / 2.0 - Center) <= 0.5 / (1 - Math.Cos(Arc / 2)) + (end - first) / 2.0;
}
