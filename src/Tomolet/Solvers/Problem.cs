using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>
/// All that <see cref="PrimalDual"/> carries from one iteration to the next. A later run takes it up as it is: starting again
/// from the image alone would drop the extrapolation, and a chain of short runs would then diverge.
/// </summary>
internal sealed class Problem(Plane image, Plane dual, Workspace workspace)
{
    /// <summary>The last result, within the constraints.</summary>
    public Plane Image => image;

    /// <summary>The dual variable of the data term.</summary>
    public Plane Dual => dual;

    /// <summary>The relaxed iterate, which may lie outside the constraints.</summary>
    public Plane Relaxed { get; } = workspace.NewPlane(image.Rows, image.Columns);

    /// <summary>The extrapolated image; in the middle of an iteration, the gradient.</summary>
    public Plane Ahead { get; } = workspace.NewPlane(image.Rows, image.Columns);

    /// <summary>The iterations since the last reset.</summary>
    public long Steps { get; set; }

    public void Reset()
    {
        Steps = 0;
        Image.Clear();
        Dual.Clear();
        Relaxed.Clear();
        Ahead.Clear();
    }
}
