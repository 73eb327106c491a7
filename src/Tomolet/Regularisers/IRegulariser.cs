using Tomolet.Vectorization;

namespace Tomolet.Regularisers;

/// <summary>A regulariser, with whatever variables of its own it keeps from one iteration to the next.</summary>
internal interface IRegulariser
{
    /// <summary>
    /// Writes to <paramref name="result"/> the proximal map, with this step, of <c>image − step·gradient</c>.
    /// It may overwrite the gradient.
    /// </summary>
    void Descend(Plane image, Plane gradient, float step, float relaxation, Plane result);
}
