namespace Tomolet.Preprocessing;

/// <summary>
/// The rise of each bin into each view, less the usual rise of the four views around it. A stripe that begins or ends is such a
/// jump, while an object moves on smoothly. A bin is measured when it is first asked for.
/// </summary>
internal sealed class JumpMap(int views, int bins)
{
    /// <summary>A jump's variance, in those of a value.</summary>
    public const float Variance = 2.5f;

    private readonly float[] _jumps = new float[bins * (views + 1)], _rises = new float[views + 3];
    private readonly bool[] _isKnown = new bool[bins];

    public void Forget(int first, int end) => _isKnown.AsSpan(first..end).Clear();

    /// <summary>A jump for each view and one more. They are NaN at the scan's ends, and beside what was not measured.</summary>
    public ReadOnlySpan<float> Of(ReadOnlySpan<float> sinogram, ReadOnlySpan<bool> measured, int bin)
    {
        Span<float> jumps = _jumps.AsSpan(bin * (views + 1), views + 1), rises = _rises;
        if (_isKnown[bin])
        {
            return jumps;
        }

        for (int view = 1, i = bins + bin; view < views; view++, i += bins)
        {
            rises[view + 1] = sinogram[i] - sinogram[i - bins];
        }

        // Past the scan's ends, the rises on the other side stand in.
        (rises[0], rises[1], rises[^2], rises[^1]) = (rises[6], rises[5], rises[^6], rises[^7]);
        for (int view = 1, i = bins + bin; view < views; view++, i += bins)
        {
            bool isMeasured = measured.IsEmpty || (measured[i] && measured[i - bins]);
            jumps[view] = isMeasured ? Jump(rises.Slice(view - 1, 5)) : float.NaN;
        }

        (jumps[0], jumps[views], _isKnown[bin]) = (float.NaN, float.NaN, true);
        return jumps;
    }

    /// <summary>The middle one of five rises, less the median of the others.</summary>
    private static float Jump(ReadOnlySpan<float> rises)
    {
        (float a, float b, float c, float d) = (rises[0], rises[1], rises[3], rises[4]);
        float low = float.MaxNative(float.MinNative(a, b), float.MinNative(c, d));
        float high = float.MinNative(float.MaxNative(a, b), float.MaxNative(c, d));
        return rises[2] - (low + high) / 2;
    }
}
