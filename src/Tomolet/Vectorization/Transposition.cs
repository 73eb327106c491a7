using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Tomolet.Vectorization;

/// <summary>Turns rows into columns, in blocks of 4 × 4.</summary>
internal static unsafe class Transposition
{
    private interface IWrite
    {
        static abstract bool Adds { get; }
    }

    public static void Copy(Plane source, Plane destination) => Run<Overwrite>(source, destination);

    public static void Add(Plane source, Plane destination) => Run<Accumulate>(source, destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(ref Vector128<float> a, ref Vector128<float> b, ref Vector128<float> c, ref Vector128<float> d)
    {
        Vector128<float> lowAc = ZipLow(a, c), lowBd = ZipLow(b, d), highAc = ZipHigh(a, c), highBd = ZipHigh(b, d);
        a = ZipLow(lowAc, lowBd);
        b = ZipHigh(lowAc, lowBd);
        c = ZipLow(highAc, highBd);
        d = ZipHigh(highAc, highBd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run<TWrite>(Plane source, Plane destination)
        where TWrite : struct, IWrite
    {
        const int Strip = 16;
        int rows = source.Rows & ~3, columns = source.Columns & ~3;
        nint from = source.Stride, to = destination.Stride;
        for (int strip = 0; strip < rows; strip += Strip)
        {
            int end = Math.Min(rows, strip + Strip);
            for (int column = 0; column < columns; column += 4)
            {
                float* read = source[strip] + column, write = destination[column] + strip;
                for (int row = strip; row < end; row += 4, read += 4 * from, write += 4)
                {
                    Vector128<float> a = Vector128.Load(read), b = Vector128.Load(read + from);
                    Vector128<float> c = Vector128.Load(read + 2 * from), d = Vector128.Load(read + 3 * from);
                    Transpose(ref a, ref b, ref c, ref d);
                    Write<TWrite>(a, write);
                    Write<TWrite>(b, write + to);
                    Write<TWrite>(c, write + 2 * to);
                    Write<TWrite>(d, write + 3 * to);
                }
            }
        }

        for (int row = 0; row < source.Rows; row++)
        {
            for (int column = row < rows ? columns : 0; column < source.Columns; column++)
            {
                destination[column][row] = source[row][column] + (TWrite.Adds ? destination[column][row] : 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write<TWrite>(Vector128<float> values, float* destination)
        where TWrite : struct, IWrite => (TWrite.Adds ? values + Vector128.Load(destination) : values).Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipLow(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackLow(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
        : Vector128.Create(a[0], b[0], a[1], b[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> ZipHigh(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? Sse.UnpackHigh(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
        : Vector128.Create(a[2], b[2], a[3], b[3]);

    private readonly struct Overwrite : IWrite
    {
        public static bool Adds => false;
    }

    private readonly struct Accumulate : IWrite
    {
        public static bool Adds => true;
    }
}
