using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Tomolet.Proximal;
using Tomolet.Vectorization;

namespace Tomolet;

/// <summary>
/// Element-wise proximal maps, for writing solvers. They allocate nothing, and a destination may be its source.
/// </summary>
public static class ProximalMaps
{
    /// <summary>The proximal map of threshold·‖x‖₁: moves each value toward zero by the threshold, and stops there.</summary>
    public static void SoftThreshold(ReadOnlySpan<float> source, float threshold, Span<float> destination) =>
        SpanMap.Run(new Shrink((float)Require.NotNegative(threshold, "The threshold")), source, source, destination);

    /// <summary>Shortens each vector (x, y) to at most the radius: the dual step of isotropic total variation.</summary>
    public static void ProjectOntoBall(
        ReadOnlySpan<float> x, ReadOnlySpan<float> y, float radius, Span<float> xDestination, Span<float> yDestination)
    {
        Require.Length(yDestination.Length, y.Length, "The destination");
        SpanMap.Run(new Ball((float)Require.NotNegative(radius, "The radius")), x, y, xDestination, yDestination);
    }

    /// <summary>Clamps each value to a range. For positivity, give 0 and <see cref="float.PositiveInfinity"/>.</summary>
    public static void ProjectOntoBox(ReadOnlySpan<float> source, float lower, float upper, Span<float> destination)
    {
        Require.InRange(upper, lower, float.PositiveInfinity, "The upper bound");
        Require.Length(destination.Length, source.Length, "The destination");
        Require.SameOrApart(source, destination, "The source and the destination");
        TensorPrimitives.Clamp(source, lower, upper, destination);
    }

    /// <summary>The proximal map of the conjugate of ½‖z − data‖²: <c>(source − step·data)/(1 + step)</c>.</summary>
    public static void LeastSquaresDual(
        ReadOnlySpan<float> source, ReadOnlySpan<float> data, float step, Span<float> destination) =>
        SpanMap.Run(new DataDual((float)Require.NotNegative(step, "The step")), source, data, destination);

    private readonly struct Shrink(float threshold) : IMap
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public V Apply<V>(V first, V second)
            where V : struct, ILanes<V> => first - Maps.ClampToRadius(first, (V)threshold);
    }

    private readonly struct Ball(float radius) : IPairMap
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<V>(ref V first, ref V second)
            where V : struct, ILanes<V>
        {
            V factor = Maps.IntoBall(V.MultiplyAdd(first, first, second * second), (V)radius);
            first *= factor;
            second *= factor;
        }
    }

    private readonly struct DataDual(float step) : IMap
    {
        private readonly float _shrink = 1 / (1 + step);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public V Apply<V>(V first, V second)
            where V : struct, ILanes<V> => V.MultiplyAdd(second, -step, first) * _shrink;
    }
}
