using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Projection;

/// <summary>
/// What a ray is multiplied by before filtering: how fast the source moves across it, over the detector's distance and the bin
/// size, times the share of the path that it stands for. On a circle this is Feldkamp's cosine with short-scan weights.
/// </summary>
internal sealed unsafe class FdkWeights
{
    private readonly ConeGeometry _geometry;
    private readonly Vector3D[] _across;
    private readonly Plane _shares;

    public FdkWeights(ConeGeometry geometry, SourcePath path, double unit, Workspace workspace)
    {
        (_geometry, _shares) = (geometry, workspace.NewPlane(geometry.Views, geometry.Bins));
        _across =
        [
            .. geometry.Poses.ToArray().Select((view, index) => view.Normal.Cross(view.U.Unit).Cross(path.Velocity(index))
                * (unit / (view.Normal.Dot(view.CentralRay) * view.U.Length))),
        ];
        workspace.Prepare(() =>
        {
            (FanGeometry fan, bool isMirrored) = InPlane(geometry, path);
            var redundancy = new Redundancy(fan);
            for (int view = 0; view < geometry.Views; view++)
            {
                for (int bin = 0; bin < geometry.Bins; bin++)
                {
                    _shares[view][bin] = (float)redundancy.Weight(view, isMirrored ? geometry.Bins - 1 - bin : bin);
                }
            }
        });
    }

    /// <summary>Weighs a row in place, in whole vectors: those past its end become zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<V>(int index, int row, float* values)
        where V : struct, ILanes<V>
    {
        ConeView view = _geometry.Poses[index];
        Vector3D ray = view.Ray(-(_geometry.Bins - 1) / 2.0, row - (_geometry.Rows - 1) / 2.0);
        V square = (float)ray.Dot(ray), twice = (float)(2 * ray.Dot(view.U)), stepSquare = (float)view.U.Dot(view.U);
        V speed = (float)ray.Dot(_across[index]), speedStep = (float)view.U.Dot(_across[index]), bin = Lanes.Indices<V>();
        float* shares = _shares[index];
        for (nint i = 0, bins = _geometry.Bins; i < bins; i += V.Count, bin += V.Count)
        {
            V length = V.Sqrt(V.MultiplyAdd(V.MultiplyAdd(bin, stepSquare, twice), bin, square));
            (V.Load(values + i) * V.Load(shares + i) * V.Abs(V.MultiplyAdd(bin, speedStep, speed)) / length).Store(values + i);
        }
    }

    /// <summary>The scan as seen along its axis, which says which rays are measured twice.</summary>
    private static (FanGeometry Fan, bool IsMirrored) InPlane(ConeGeometry geometry, SourcePath path)
    {
        int middle = geometry.Views / 2;
        ConeView view = geometry.Poses[middle];
        Vector3D inward = path.Radius(middle).Unit * -1, tangent = inward.Cross(path.Axis);
        double step = view.U.Dot(tangent), binSize = Math.Max(Math.Abs(step), view.U.Length / 10);
        double center =
            (geometry.Bins - 1) / 2.0 - Math.Clamp(view.CentralRay.Dot(tangent) / binSize, -geometry.Bins, geometry.Bins);

        // A beam along the axis has no fan angle to speak of; the limit keeps it one that a fan beam may have.
        double distance = Math.Max(view.CentralRay.Dot(inward), geometry.Bins * binSize / 10);
        return (new FanGeometry(path.Angles, geometry.Bins, binSize, distance, distance, center), step < 0);
    }
}
