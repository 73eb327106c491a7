using Tomolet.Vectorization;

namespace Tomolet.Optimization;

/// <summary>
/// All that <see cref="PrimalDual"/> carries from one iteration to the next. A later run takes it up as it is: starting again
/// from the image alone would drop the extrapolation, and a chain of short runs would then diverge.
/// </summary>
internal sealed class Iterate(Func<Plane> newImage, Plane dual) : IResettable
{
    /// <summary>The last result, within the constraints.</summary>
    public Plane Image { get; } = newImage();

    /// <summary>The dual variable of the data term.</summary>
    public Plane Dual => dual;

    /// <summary>The relaxed iterate, which may lie outside the constraints.</summary>
    public Plane Relaxed { get; } = newImage();

    /// <summary>The extrapolated image; in the middle of an iteration, the gradient.</summary>
    public Plane Ahead { get; } = newImage();

    /// <summary>The iterations since the last reset.</summary>
    public long Steps { get; set; }

    /// <summary>How many of the first iterations are relaxed less, so that a short run from zero does not end mid-swing.</summary>
    public int GentleSteps { get; set; }

    public void Reset()
    {
        Steps = 0;
        Image.Clear();
        Dual.Clear();
        Relaxed.Clear();
        Ahead.Clear();
    }
}
