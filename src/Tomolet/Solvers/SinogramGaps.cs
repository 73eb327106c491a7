using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Solvers;

/// <summary>The values of a sinogram that were not measured.</summary>
internal sealed unsafe class SinogramGaps(ReadOnlySpan<bool> measured, int bins)
{
    private readonly bool[] _measured = measured.ToArray();

    public ReadOnlySpan<bool> Measured => _measured;

    public double MeasuredShare => (double)Measured.Count(true) / _measured.Length;

    public ReadOnlySpan<bool> InView(int view) => _measured.AsSpan(view * bins, bins);

    /// <summary>
    /// Bridges each gap in a view with a straight line, or holds the last value to the view's end. An empty view becomes zero.
    /// </summary>
    public void Fill(Plane sinogram)
    {
        for (int view = 0; view < sinogram.Rows; view++)
        {
            ReadOnlySpan<bool> known = InView(view);
            Span<float> values = sinogram.Row(view);
            for (int bin = 0, last = -1; bin <= bins; bin++)
            {
                if (bin == bins || known[bin])
                {
                    float left = last >= 0 ? values[last] : bin < bins ? values[bin] : 0, right = bin < bins ? values[bin] : left;

                    // A bad measured value must not spread, or its refusal would name a gap instead.
                    bool isSound = float.IsFinite(left) && float.IsFinite(right);
                    for (int gap = last + 1; gap < bin; gap++)
                    {
                        values[gap] = isSound ? float.Lerp(left, right, (float)(gap - last) / (bin - last)) : 0;
                    }

                    last = bin;
                }
            }
        }
    }

    /// <summary>
    /// Treats a view's gaps as unknowns of the problem, and takes their primal step. The dual variable then vanishes there,
    /// which leaves them out of the fit; masking the residual instead would not commute with the ramp filter.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Descend(int view, float* dual, float step, float relaxation, float* target, float* residual)
    {
        ReadOnlySpan<bool> known = InView(view);
        if (!known.Contains(true))
        {
            // A whole view does commute with the filter.
            new Span<float>(residual, bins).Clear();
            return;
        }

        for (int bin = known.IndexOf(false); (uint)bin < (uint)bins; bin++)
        {
            if (!known[bin])
            {
                float move = step * dual[bin];
                residual[bin] -= 2 * move;
                target[bin] += relaxation * move;
            }
        }
    }
}
