using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Regularisers;

/// <summary>
/// Adds to a regulariser the concave term <c>Weight·(x − lower)(upper − x)/2</c>, which is least at the two bounds.
/// Its slope is taken at the last result, so it only shifts the gradient.
/// </summary>
internal sealed unsafe class TwoLevelPenalty(IRegulariser inner, Constraints bounds, WorkerTeam team) : IRegulariser
{
    public double Weight { get; set; }

    public void Descend(Plane image, Plane gradient, float step, float relaxation, Plane result)
    {
        team.Run(new AddSlope(result, (bounds.Lower + bounds.Upper) / 2, (float)Weight, gradient), RowBlocks.Count(image.Rows));
        inner.Descend(image, gradient, step, relaxation, result);
    }

    private readonly struct AddSlope(Plane image, float middle, float weight, Plane gradient) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<V>(int item, int worker)
            where V : struct, ILanes<V>
        {
            (int first, int end) = RowBlocks.Rows(item, image.Rows);
            float* pixels = image[first], slopes = gradient[first];
            for (nint i = 0, count = (end - first) * image.Stride; i < count; i += V.Count)
            {
                V.MultiplyAdd(middle - V.Load(pixels + i), weight, V.Load(slopes + i)).Store(slopes + i);
            }
        }
    }
}
