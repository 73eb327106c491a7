using System.Runtime.CompilerServices;

namespace Tomolet.Vectorization;

/// <summary>An element-wise function of two values.</summary>
internal interface IMap
{
    V Apply<V>(V first, V second)
        where V : struct, ILanes<V>;
}

/// <summary>An element-wise function that changes two values in place.</summary>
internal interface IPairMap
{
    void Apply<V>(ref V first, ref V second)
        where V : struct, ILanes<V>;
}

/// <summary>Runs an element-wise function over spans of any length. The last, partial vector goes through a buffer.</summary>
internal static unsafe class SpanMap
{
    /// <summary>The destination may be either source itself.</summary>
    public static void Run<TMap>(TMap map, ReadOnlySpan<float> first, ReadOnlySpan<float> second, Span<float> destination)
        where TMap : struct, IMap => Run(new OneResult<TMap>(map), first, second, destination, default);

    public static void Run<TMap>(
        TMap map, ReadOnlySpan<float> first, ReadOnlySpan<float> second, Span<float> firstResult, Span<float> secondResult)
        where TMap : struct, IPairMap
    {
        Require.Length(second.Length, first.Length, "The second source");
        Check(first, second, firstResult);
        if (!secondResult.IsEmpty)
        {
            Check(first, second, secondResult);
            Require.Apart(firstResult, secondResult, "The two destinations");
        }

        fixed (float* a = first, b = second, x = firstResult, y = secondResult)
        {
            var loop = new Loop<TMap>(map, a, b, x, y, first.Length);
            Kernel.Run(ref loop);
        }
    }

    private static void Check(ReadOnlySpan<float> first, ReadOnlySpan<float> second, ReadOnlySpan<float> destination)
    {
        Require.Length(destination.Length, first.Length, "The destination");
        Require.SameOrApart(first, destination, "A source and the destination");
        Require.SameOrApart(second, destination, "A source and the destination");
    }

    private readonly struct OneResult<TMap>(TMap map) : IPairMap
        where TMap : struct, IMap
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<V>(ref V first, ref V second)
            where V : struct, ILanes<V> => first = map.Apply(first, second);
    }

    private readonly struct Loop<TMap>(
        TMap map, float* first, float* second, float* firstResult, float* secondResult, int length)
        : IKernel
        where TMap : struct, IPairMap
    {
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            int whole = length - length % V.Count, rest = length - whole;
            Vectors<V>(map, first, second, firstResult, secondResult, whole);
            if (rest > 0)
            {
                float* a = stackalloc float[2 * V.Count], b = a + V.Count;
                new Span<float>(first + whole, rest).CopyTo(new Span<float>(a, rest));
                new Span<float>(second + whole, rest).CopyTo(new Span<float>(b, rest));
                Vectors<V>(map, a, b, a, b, V.Count);
                new Span<float>(a, rest).CopyTo(new Span<float>(firstResult + whole, rest));
                if (secondResult != null)
                {
                    new Span<float>(b, rest).CopyTo(new Span<float>(secondResult + whole, rest));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Vectors<V>(TMap map, float* first, float* second, float* firstResult, float* secondResult, nint count)
            where V : struct, ILanes<V>
        {
            for (nint i = 0; i < count; i += V.Count)
            {
                V a = V.Load(first + i), b = V.Load(second + i);
                map.Apply(ref a, ref b);
                a.Store(firstResult + i);
                if (secondResult != null)
                {
                    b.Store(secondResult + i);
                }
            }
        }
    }
}
