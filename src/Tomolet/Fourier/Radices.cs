using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Fourier;

/// <summary>A small DFT, written out.</summary>
internal unsafe interface IRadix
{
    static abstract int Size { get; }

    /// <summary>
    /// Loads all inputs before it stores any output. Swapping a value's parts and scaling by <c>turn</c> multiplies it by ±i.
    /// </summary>
    static abstract void Butterfly<V, TOutput>(float* x, nint apart, V turn, TOutput output)
        where V : struct, ILanes<V>
        where TOutput : struct, IButterflyOutput<V>;
}

internal interface IButterflyOutput<in V>
{
    void Store(int k, V value);
}

internal readonly unsafe struct Radix2 : IRadix
{
    public static int Size => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Butterfly<V, TOutput>(float* x, nint apart, V turn, TOutput output)
        where V : struct, ILanes<V>
        where TOutput : struct, IButterflyOutput<V>
    {
        V a = V.Load(x), b = V.Load(x + apart);
        output.Store(0, a + b);
        output.Store(1, a - b);
    }
}

internal readonly unsafe struct Radix3 : IRadix
{
    public static int Size => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Butterfly<V, TOutput>(float* x, nint apart, V turn, TOutput output)
        where V : struct, ILanes<V>
        where TOutput : struct, IButterflyOutput<V>
    {
        const float Sin120 = 0.8660254f;
        V a = V.Load(x), b = V.Load(x + apart), c = V.Load(x + 2 * apart);
        V sum = b + c, even = V.MultiplyAdd(sum, -0.5f, a), odd = V.SwapPairs(b - c) * (turn * Sin120);
        output.Store(0, a + sum);
        output.Store(1, even + odd);
        output.Store(2, even - odd);
    }
}

internal readonly unsafe struct Radix4 : IRadix
{
    public static int Size => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Butterfly<V, TOutput>(float* x, nint apart, V turn, TOutput output)
        where V : struct, ILanes<V>
        where TOutput : struct, IButterflyOutput<V>
    {
        V a = V.Load(x), b = V.Load(x + apart), c = V.Load(x + 2 * apart), d = V.Load(x + 3 * apart);
        V sumAc = a + c, sumBd = b + d, even = a - c, odd = V.SwapPairs(b - d) * turn;
        output.Store(0, sumAc + sumBd);
        output.Store(1, even + odd);
        output.Store(2, sumAc - sumBd);
        output.Store(3, even - odd);
    }
}

internal readonly unsafe struct Radix5 : IRadix
{
    public static int Size => 5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Butterfly<V, TOutput>(float* x, nint apart, V turn, TOutput output)
        where V : struct, ILanes<V>
        where TOutput : struct, IButterflyOutput<V>
    {
        const float Cos72 = 0.309017f, Cos144 = -0.809017f, Sin72 = 0.95105654f, Sin144 = 0.58778524f;
        V a = V.Load(x), b = V.Load(x + apart), c = V.Load(x + 2 * apart), d = V.Load(x + 3 * apart), e = V.Load(x + 4 * apart);
        V outer = b + e, inner = c + d, outerTurn = V.SwapPairs(b - e) * turn, innerTurn = V.SwapPairs(c - d) * turn;
        V even1 = V.MultiplyAdd(inner, Cos144, V.MultiplyAdd(outer, Cos72, a));
        V even2 = V.MultiplyAdd(inner, Cos72, V.MultiplyAdd(outer, Cos144, a));
        V odd1 = V.MultiplyAdd(innerTurn, Sin144, outerTurn * Sin72), odd2 = V.MultiplyAdd(innerTurn, -Sin72, outerTurn * Sin144);
        output.Store(0, a + outer + inner);
        output.Store(1, even1 + odd1);
        output.Store(2, even2 + odd2);
        output.Store(3, even2 - odd2);
        output.Store(4, even1 - odd1);
    }
}

internal readonly unsafe struct Radix8 : IRadix
{
    public static int Size => 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Butterfly<V, TOutput>(float* x, nint apart, V turn, TOutput output)
        where V : struct, ILanes<V>
        where TOutput : struct, IButterflyOutput<V>
    {
        const float Sin45 = 0.70710677f;
        V x0 = V.Load(x), x4 = V.Load(x + 4 * apart), x2 = V.Load(x + 2 * apart), x6 = V.Load(x + 6 * apart);
        V sum04 = x0 + x4, sum26 = x2 + x6, difference04 = x0 - x4, turn26 = V.SwapPairs(x2 - x6) * turn;
        V x1 = V.Load(x + apart), x5 = V.Load(x + 5 * apart), x3 = V.Load(x + 3 * apart), x7 = V.Load(x + 7 * apart);
        V sum15 = x1 + x5, sum37 = x3 + x7, difference15 = x1 - x5, difference37 = x3 - x7;

        V even0 = sum04 + sum26, odd0 = sum15 + sum37, even2 = sum04 - sum26, odd2 = V.SwapPairs(sum15 - sum37) * turn;
        output.Store(0, even0 + odd0);
        output.Store(4, even0 - odd0);
        output.Store(2, even2 + odd2);
        output.Store(6, even2 - odd2);

        V straight = (difference15 - difference37) * Sin45, turned = V.SwapPairs(difference15 + difference37) * (turn * Sin45);
        V even1 = difference04 + turn26, odd1 = turned + straight, even3 = difference04 - turn26, odd3 = turned - straight;
        output.Store(1, even1 + odd1);
        output.Store(5, even1 - odd1);
        output.Store(3, even3 + odd3);
        output.Store(7, even3 - odd3);
    }
}
