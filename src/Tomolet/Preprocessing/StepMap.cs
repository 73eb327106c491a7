using System.Numerics.Tensors;

namespace Tomolet.Preprocessing;

/// <summary>
/// The step at each border between two bins, in each view: the rise there, less the usual rise of the four borders around it.
/// Border b lies between bins b and b + 1. A stripe is a step up and a step down.
/// </summary>
internal sealed class StepMap(int views, int bins)
{
    private const int Fewest = 5;

    private readonly float[] _steps = new float[views * (bins - 1)], _rises = new float[bins + 3], _scratch = new float[views];

    public int Borders => bins - 1;

    /// <summary>A border's steps in all views.</summary>
    public ReadOnlySpan<float> this[int border] => _steps.AsSpan(border * views, views);

    /// <summary>Steps beside a value that was not measured are NaN. An empty mask means that all were.</summary>
    public void Measure(ReadOnlySpan<float> sinogram, ReadOnlySpan<bool> measured)
    {
        for (int view = 0; view < views; view++)
        {
            ReadOnlySpan<float> line = sinogram.Slice(view * bins, bins);
            TensorPrimitives.Subtract(line[1..], line[..^1], _rises.AsSpan(2, Borders));
            (_rises[0], _rises[1], _rises[^2], _rises[^1]) = (_rises[6], _rises[5], _rises[^6], _rises[^7]);
            for (int border = 0; border < Borders; border++)
            {
                bool isMeasured = measured.IsEmpty || (measured[view * bins + border] && measured[view * bins + border + 1]);
                _steps[border * views + view] = isMeasured ? Step(_rises.AsSpan(border, 5)) : float.NaN;
            }
        }
    }

    /// <summary>The middle one of five rises, less the median of the others.</summary>
    public static float Step(ReadOnlySpan<float> rises)
    {
        (float a, float b, float c, float d) = (rises[0], rises[1], rises[3], rises[4]);
        float low = float.MaxNative(float.MinNative(a, b), float.MinNative(c, d));
        float high = float.MinNative(float.MaxNative(a, b), float.MaxNative(c, d));
        return rises[2] - (low + high) / 2;
    }

    /// <summary>NaN if next to none of the steps were measured.</summary>
    public float Median(int border, Range range) =>
        Copy(border, range) is { Length: >= Fewest } steps ? Statistics.Quantile(steps) : float.NaN;

    /// <inheritdoc cref="Median"/>
    public float Scatter(int border, Range range, float about) =>
        Copy(border, range) is { Length: >= Fewest } steps ? Statistics.Scatter(steps, about) : float.NaN;

    private Span<float> Copy(int border, Range range)
    {
        int count = 0;
        foreach (float step in this[border][range])
        {
            _scratch[count] = step;
            count += float.IsNaN(step) ? 0 : 1;
        }

        return _scratch.AsSpan(0, count);
    }
}
