using System.Numerics.Tensors;
using Tomolet.Calibration;
using Tomolet.Preprocessing;
using Tomolet.Vectorization;

namespace Tomolet.Scans;

/// <summary>Shrinks a scan's pictures to a stack that fits in memory, and finds the tilt in that.</summary>
internal static class TiltSearch
{
    private const int MostBins = 256, MostRows = 128, MostViews = 240;

    /// <summary>The heights at which a first centre is sought, in eighths of the detector.</summary>
    private static readonly int[] Eighths = [4, 3, 5, 2, 6, 1, 7];

    /// <inheritdoc cref="AxisTilt.Find"/>
    public static (Estimate Degrees, Estimate Center) Find(ScanRequest request, CancellationToken cancellation)
    {
        (IProjectionSource pictures, ScanOptions options) = request;
        if (pictures.Rows < AxisTilt.FewestRows || pictures.Bins < 2 * AxisTilt.FewestRows)
        {
            return AxisTilt.Decline($"there are under {AxisTilt.FewestRows} rows, or twice as many bins");
        }

        // Half a turn has opposite rays only in its first and last views.
        int count = options.Views!.Count, stride = 1 + (count - 1) / MostViews;
        options = options with { Views = [.. options.Views.Where((_, i) => i % stride == 0 || i == count - 1)] };
        int across = 1 + (pictures.Bins - 1) / MostBins, down = 1 + (pictures.Rows - 1) / MostRows;
        ScanGeometry geometry = Detector.Bin(CalibratedScan.RowGeometry(options, pictures.Bins), across);
        float[] stack = Shrink(new(pictures, options), geometry, across, down, cancellation);
        Estimate start = FindCenter(geometry, stack);
        if (start.Value is not { } near)
        {
            return AxisTilt.Decline(start.Doubt!);
        }

        double pivot = ((options.CenterRow ?? (pictures.Rows - 1) / 2.0) - (down - 1) / 2.0) / down;
        double aspect = (options.RowSize / (options.BinSize ?? 1) ?? 1) * down / across;
        (Estimate degrees, Estimate center) = new AxisTilt(geometry.With(center: near), stack, pivot, aspect).Find(near);
        return (degrees, center.Value is { } bin
            ? Estimate.Of(bin * across + (across - 1) / 2.0, center.Uncertainty * across) : center);
    }

    /// <summary>The centre in a row near the middle. Rows with starved rays are tried last.</summary>
    private static Estimate FindCenter(ScanGeometry geometry, float[] stack)
    {
        (int rows, int bins) = (stack.Length / geometry.Length, geometry.Bins);
        Estimate? first = null;
        foreach (float[] sinogram in
            Eighths.Select(eighth => Row(rows * eighth / 8)).OrderBy(row => TensorPrimitives.IsNaNAny<float>(row)))
        {
            for (int view = 0; view < geometry.Views; view++)
            {
                Gaps.Bridge(sinogram.AsSpan(view * bins, bins));
            }

            Estimate found = RotationAxis.Find(geometry, sinogram);
            if (found.Value is not null)
            {
                return found;
            }

            first ??= found;
        }

        return first!;

        float[] Row(int row)
        {
            float[] sinogram = new float[geometry.Length];
            for (int view = 0; view < geometry.Views; view++)
            {
                stack.AsSpan((view * rows + row) * bins, bins).CopyTo(sinogram.AsSpan(view * bins));
            }

            return sinogram;
        }
    }

    private static float[] Shrink(
        ScanRequest request, ScanGeometry geometry, int across, int down, CancellationToken cancellation)
    {
        (int rows, int bins) = (request.Pictures.Rows / down, geometry.Bins);
        MemoryCheck.Require((long)sizeof(float) * rows * geometry.Length, "give --tilt a number", request.Options.MemoryLimit);
        float[] stack = new float[rows * geometry.Length], binned = new float[geometry.Length];
        SlicePreparer preparer = CalibratedScan.PreparerOf(request.Pictures, request.Options);
        foreach ((int row, float[] sinogram) in
            RowSample.Read(preparer, [.. Enumerable.Range(0, rows * down)], cancellation).Index())
        {
            float[] values = across > 1 ? binned : sinogram;
            if (across > 1)
            {
                Detector.Bin(sinogram, request.Pictures.Bins, across, binned);
            }

            Forget(values, bins, preparer.Trusted, request.Pictures.Bins, across);
            for (int view = 0; view < geometry.Views; view++)
            {
                Span<float> mean = stack.AsSpan((view * rows + row / down) * bins, bins);
                TensorPrimitives.MultiplyAdd(values.AsSpan(view * bins, bins), 1f / down, mean, mean);
            }
        }

        return stack;
    }

    /// <summary>A bridge over starved rays is unlike the one in the opposite view, so they are set to NaN.</summary>
    private static void Forget(float[] binned, int bins, ReadOnlySpan<bool> trusted, int rawBins, int across)
    {
        for (int i = 0; i < binned.Length && !trusted.IsEmpty; i++)
        {
            binned[i] = trusted.Slice(i / bins * rawBins + i % bins * across, across).Contains(false) ? float.NaN : binned[i];
        }
    }
}
