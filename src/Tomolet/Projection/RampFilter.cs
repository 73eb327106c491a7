namespace Tomolet;

/// <summary>The filter of filtered back projection: the ramp |f|, times a window that trades sharpness for less noise.</summary>
public enum RampFilter
{
    /// <summary>No window (Ram-Lak): the sharpest.</summary>
    Ramp = 0,

    /// <summary>sin(πf)/(πf), with f in cycles a bin.</summary>
    SheppLogan = 1,

    /// <summary>cos(πf).</summary>
    Cosine = 2,

    /// <summary>0.54 + 0.46·cos(2πf).</summary>
    Hamming = 3,

    /// <summary>0.5 + 0.5·cos(2πf): the smoothest.</summary>
    Hann = 4,
}
