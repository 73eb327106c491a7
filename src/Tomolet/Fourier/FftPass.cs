using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Fourier;

/// <summary>
/// One decimation-in-frequency pass of <see cref="ManagedFft"/>, after passes whose radices multiply to <c>done</c>.
/// </summary>
internal readonly unsafe struct FftPass(float* source, float* destination, float* roots, int length, int done, float sign)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<V, TRadix>()
        where V : struct, ILanes<V>
        where TRadix : struct, IRadix
    {
        int groups = length / (done * TRadix.Size);
        nint run = done * FftBatch.Floats, apart = groups * run;
        V turn = V.Pairs(-sign, sign);
        float* from = source, to = destination;
        for (nint i = 0; i < run; i += V.Count)
        {
            TRadix.Butterfly(from + i, apart, turn, new PlainOutput<V>(to + i, run));
        }

        for (int group = 1; group < groups; group++)
        {
            from += run;
            to += run * TRadix.Size;
            nint step = 2 * group * done;
            for (nint i = 0; i < run; i += V.Count)
            {
                TRadix.Butterfly(from + i, apart, turn, new TwiddledOutput<V>(to + i, run, roots, step, turn));
            }
        }
    }

    /// <summary>A direct DFT in place of the butterfly.</summary>
    public void RunAnyRadix<V>(int radix)
        where V : struct, ILanes<V>
    {
        int groups = length / (done * radix);
        nint run = done * FftBatch.Floats, apart = groups * run;
        V turn = V.Pairs(-sign, sign);
        for (int group = 0; group < groups; group++)
        {
            for (nint i = 0; i < run; i += V.Count)
            {
                var output = new TwiddledOutput<V>(destination + group * run * radix + i, run, roots, 2 * group * done, turn);
                for (int k = 0; k < radix; k++)
                {
                    V sum = 0;
                    for (int j = 0; j < radix; j++)
                    {
                        float* root = roots + 2 * ((long)j * k % radix) * (length / radix);
                        sum += Rotate(V.Load(source + group * run + j * apart + i), root, turn);
                    }

                    output.Store(k, sum);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Rotate<V>(V value, float* root, V turn)
        where V : struct, ILanes<V> => V.MultiplyAdd(V.SwapPairs(value) * turn, root[1], value * root[0]);

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct PlainOutput<V>(float* first, nint apart) : IButterflyOutput<V>
        where V : struct, ILanes<V>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(int k, V value) => value.Store(first + k * apart);
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct TwiddledOutput<V>(float* first, nint apart, float* roots, nint step, V turn) : IButterflyOutput<V>
        where V : struct, ILanes<V>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(int k, V value) => (k == 0 ? value : Rotate(value, roots + k * step, turn)).Store(first + k * apart);
    }
}
