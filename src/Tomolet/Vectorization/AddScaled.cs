using System.Runtime.CompilerServices;

namespace Tomolet.Vectorization;

/// <summary>
/// <c>destination = first + factor·second</c> over <see cref="RowBlocks"/> of a workspace's planes, padding included.
/// </summary>
internal readonly unsafe struct AddScaled(Plane first, Plane second, float factor, Plane destination) : IKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<V>(int item, int worker)
        where V : struct, ILanes<V>
    {
        (int top, int end) = RowBlocks.Rows(item, first.Rows);
        float* a = first[top], b = second[top], result = destination[top];
        V scale = factor;
        for (nint i = 0, count = (end - top) * first.Stride; i < count; i += V.Count)
        {
            V.MultiplyAdd(V.Load(b + i), scale, V.Load(a + i)).Store(result + i);
        }
    }
}
