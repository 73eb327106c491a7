namespace Tomolet.Preprocessing;

/// <summary>Undoes the way a polychromatic beam makes long paths look too short.</summary>
public static class BeamHardening
{
    /// <summary>Computes <c>p + coefficient·p²</c> for each line integral p, without allocating.</summary>
    /// <param name="sinogram">The measured line integrals.</param>
    /// <param name="coefficient">The weight of the square; above 0 for a beam that hardens.</param>
    /// <param name="corrected">Receives the result. It may be <paramref name="sinogram"/> itself.</param>
    /// <exception cref="ArgumentException">The lengths differ, the spans overlap, or the coefficient is not finite.</exception>
    public static void Correct(ReadOnlySpan<float> sinogram, double coefficient, Span<float> corrected)
    {
        float weight = (float)Require.InRange(coefficient, float.MinValue, float.MaxValue, "The beam-hardening coefficient");
        Require.Length(corrected.Length, sinogram.Length, "The corrected sinogram");
        Require.SameOrApart(sinogram, corrected, "The sinogram and its correction");
        for (int i = 0; i < sinogram.Length; i++)
        {
            corrected[i] = sinogram[i] * (1 + weight * sinogram[i]);
        }
    }
}
