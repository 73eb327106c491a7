using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Proximal;

/// <summary>The proximal maps on one vector. The public functions and the solvers' fused kernels are built from these.</summary>
internal static class Maps
{
    /// <summary>Keeps 0/0 out of a ratio of lengths, and is a normal number, so it costs no time.</summary>
    public const float Tiny = 1e-36f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Clamp<V>(V value, V lower, V upper)
        where V : struct, ILanes<V> => V.Min(V.Max(value, lower), upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ClampToRadius<V>(V value, V radius)
        where V : struct, ILanes<V> => Clamp(value, 0f - radius, radius);

    /// <summary>The factor that brings a vector of this squared length into a ball.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V IntoBall<V>(V squaredLength, V radius)
        where V : struct, ILanes<V> => V.Min(radius / V.Sqrt(squaredLength + Tiny), 1);

    /// <summary>Projects interleaved pairs onto a disc.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ClampPairsToRadius<V>(V pairs, V radius)
        where V : struct, ILanes<V>
    {
        V squares = pairs * pairs;
        return pairs * IntoBall(squares + V.SwapPairs(squares), radius);
    }
}
