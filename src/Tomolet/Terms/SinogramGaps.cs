using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Terms;

/// <summary>The values of a sinogram that were not measured.</summary>
internal sealed unsafe class SinogramGaps
{
    /// <summary>The mean frequency of a parabola's energy, in cycles across its width.</summary>
    private const double ArchCycles = 0.38;

    /// <summary>Gaps that lie close together can double each other's pull, so an arch takes this share of its step.</summary>
    private const double ArchShare = 0.5;

    private readonly bool* _measured;
    private readonly int _length;
    private readonly int _bins;

    public SinogramGaps(ReadOnlyMemory<bool> measured, int bins, Workspace workspace)
    {
        (_length, _bins, MeasuredShare) = (measured.Length, bins, (double)measured.Span.Count(true) / measured.Length);
        _measured = workspace.Allocate<bool>(_length);
        workspace.Prepare(() => measured.Span.CopyTo(new Span<bool>(_measured, _length)));
    }

    public ReadOnlySpan<bool> Measured => new(_measured, _length);

    public double MeasuredShare { get; }

    public ReadOnlySpan<bool> InView(int view) => Measured.Slice(view * _bins, _bins);

    /// <summary>Writes a value into every gap.</summary>
    public void Fill(Plane sinogram, float value)
    {
        for (int view = 0; view < sinogram.Rows; view++)
        {
            ReadOnlySpan<bool> known = InView(view);
            Span<float> values = sinogram.Row(view);
            for (int bin = 0; bin < _bins; bin++)
            {
                values[bin] = known[bin] ? values[bin] : value;
            }
        }
    }

    /// <summary>Draws a straight line across each gap in a view. The measured values must be finite.</summary>
    public void Bridge(Plane sinogram)
    {
        Fill(sinogram, float.NaN);
        for (int view = 0; view < sinogram.Rows; view++)
        {
            Gaps.Bridge(sinogram.Row(view));
        }
    }

    /// <summary>
    /// Treats a view's gaps as unknowns of the problem, and takes their primal step. The dual variable then vanishes there,
    /// which leaves them out of the fit; masking the residual instead would not commute with the ramp filter.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Descend(int view, float* dual, float step, DualRamp ramp, float relaxation, float* target, float* residual)
    {
        ReadOnlySpan<bool> known = InView(view);
        if (!known.Contains(true))
        {
            // A whole view does commute with the filter.
            new Span<float>(residual, _bins).Clear();
            return;
        }

        for (int first = 0; known[first..].IndexOf(false) is >= 0 and int skipped;)
        {
            first += skipped;
            int width = known[first..].IndexOf(true) is > 0 and int run ? run : _bins - first;
            float arch = Arch(dual + first, width, ramp);
            for (int i = 0; i < width; i++, first++)
            {
                float move = step * (dual[first] + arch * (i + 1) * (width - i));
                residual[first] -= 2 * move;
                target[first] += relaxation * move;
            }
        }
    }

    /// <summary>
    /// The ramp barely sees an arch across a wide gap, which would fill slowly; so that part of the dual takes a longer step.
    /// </summary>
    /// <returns>The multiple of the parabola <c>(i + 1)·(width − i)</c> to add to the dual.</returns>
    private static float Arch(float* dual, int width, DualRamp ramp)
    {
        double gain = ArchShare * ramp.At(0.5) / (ramp.Floor + ArchCycles / (width + 1)) - 1;
        if (gain <= 0)
        {
            return 0;
        }

        float along = 0, energy = 0;
        for (int i = 0; i < width; i++)
        {
            float height = (i + 1f) * (width - i);
            (along, energy) = (along + height * dual[i], energy + height * height);
        }

        return (float)gain * along / energy;
    }
}
