using Tomolet.Terms;
using Tomolet.Vectorization;

namespace Tomolet.Methods;

/// <summary>
/// What a method is built from, with lengths in pixels. Only this knows the geometry and the number of dimensions,
/// so a method is written once for all of them.
/// </summary>
internal abstract class Parts(MethodSettings settings, SolveMonitor monitor, Workspace workspace)
{
    public MethodSettings Settings => settings;

    public SolveMonitor Monitor => monitor;

    public Workspace Workspace => workspace;

    public abstract Constraints Constraints { get; }

    /// <summary>A sinogram's rows are so many equal runs.</summary>
    public abstract int Views { get; }

    /// <summary>The slices of the caller's volume.</summary>
    public abstract int Slices { get; }

    public abstract Plane NewImage();

    public abstract Plane NewSinogram();

    /// <summary>Filtered back projection, from a sinogram to an image.</summary>
    public abstract Action<Plane, Plane> NewDirectInverse();

    public abstract ImageBlur NewBlur();

    public abstract DataFit NewDataFit();

    public abstract TotalVariation NewTotalVariation();

    public abstract ICurveletSparsity NewSparsity();

    /// <summary>The least that a penalty on fine texture needs.</summary>
    public abstract ICurveletClip NewClip();
}
