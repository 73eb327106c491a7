using System.Numerics;

namespace Tomolet.Scans;

/// <summary>
/// Turns the pictures of a tilted detector back, so that each row lies in one slice. Counts become transmission first, since
/// each pixel has its own gain. Past its edges, a picture goes on as it is there.
/// </summary>
internal sealed class LevelledSource : RedrawnSource
{
    private const int Taps = 4;

    /// <summary>The line integrals of neighbouring pixels differ by this much only at the rim of metal.</summary>
    private const float LeastRimStep = 1.5f;

    private readonly bool _hasMetal, _isTransmission;
    private readonly float[] _window;
    private readonly RowStripes? _stripes;
    private readonly double _sin, _cos, _aspect, _pivotBin, _pivotRow;

    /// <param name="original">The pictures.</param>
    /// <param name="options">The tilt and the pixels' sides; for a cone, also the point that it turns about.</param>
    public LevelledSource(IProjectionSource original, ScanOptions options)
        : base(original, options.MemoryLimit ?? MemoryCheck.Available)
    {
        (_sin, _cos) = double.SinCosPi(Require.InRange(options.TiltDegrees ?? 0, -180, 180, "The tilt in degrees") / 180);
        _aspect = Require.Positive(options.RowSize / (options.BinSize ?? 1) ?? 1, "The row size over the bin size");
        _pivotBin = (options.IsCone ? options.Center : null) ?? (Bins - 1) / 2.0;
        _pivotRow = options.CenterRow ?? (Rows - 1) / 2.0;
        (_hasMetal, _isTransmission) = (options.StarvedAbove is not null, original.HasFlats || options.Log);
        _window = new float[Rows * Bins];
        _stripes = options.Stripes ? new RowStripes(original, options) : null;
    }

    public override void ReadView(int view, int firstRow, int rows, Span<float> values)
    {
        int bins = Bins, lastRow = firstRow + rows - 1;
        (double Bin, double Row)[] corners =
            [Find(0, firstRow), Find(bins - 1, firstRow), Find(0, lastRow), Find(bins - 1, lastRow)];
        var read = new Band((int)corners.Min(corner => corner.Row) - 1, (int)corners.Max(corner => corner.Row) + Taps - 1);
        ReadWindow(view, read.Within(Rows));
        for (int row = 0; row < rows; row++)
        {
            for (int bin = 0; bin < bins; bin++)
            {
                values[row * bins + bin] = Interpolate(Find(bin, firstRow + row));
            }
        }
    }

    public override void ReadFlatAndDark(int row, Span<float> flat, Span<float> dark)
    {
        flat.Fill(1);
        dark.Clear();
    }

    /// <summary>Catmull and Rom's cubic. A straight line would blur some slices more than others.</summary>
    private static Vector4 Weights(float t) =>
        new Vector4(0, 1, 0, 0) + t * (new Vector4(-0.5f, 0, 0.5f, 0) + t * (new Vector4(1, -2.5f, 2, -0.5f)
            + t * new Vector4(-0.5f, 1.5f, -1.5f, 0.5f)));

    /// <summary>Where a pixel of the level picture lies in the tilted one.</summary>
    private (double Bin, double Row) Find(int bin, int row)
    {
        (double across, double up) = (bin - _pivotBin, (row - _pivotRow) * _aspect);
        return (
            Math.Clamp(_pivotBin + across * _cos + up * _sin, 0, Bins - 1),
            Math.Clamp(_pivotRow + (up * _cos - across * _sin) / _aspect, 0, Rows - 1));
    }

    private float Interpolate((double Bin, double Row) at)
    {
        (int bins, int left, int top, int lastRow) = (Bins, (int)at.Bin, (int)at.Row, Rows - 1);
        (Vector4 across, Vector4 down) = (Weights((float)(at.Bin - left)), Weights((float)(at.Row - top)));
        (int before, int next, int after) = (Math.Max(left - 1, 0), Math.Min(left + 1, bins - 1), Math.Min(left + 2, bins - 1));
        (Vector4 sum, float least, float most) = (default, float.PositiveInfinity, float.NegativeInfinity);
        for (int tap = 0; tap < Taps; tap++)
        {
            ReadOnlySpan<float> line = _window.AsSpan(Math.Clamp(top + tap - 1, 0, lastRow) * bins, bins);
            sum += down[tap] * new Vector4(line[before], line[left], line[next], line[after]);
            if (_hasMetal && tap is (1 or 2))
            {
                least = Math.Min(least, Math.Min(line[left], line[next]));
                most = Math.Max(most, Math.Max(line[left], line[next]));
            }
        }

        return _hasMetal ? BesideMetal(Vector4.Dot(sum, across), least, most) : Vector4.Dot(sum, across);
    }

    /// <summary>A cubic rings beside metal, and part of a shadow would escape the mask; so it is all or none.</summary>
    private float BesideMetal(float value, float least, float most)
    {
        bool isRim = _isTransmission ? least < most * MathF.Exp(-LeastRimStep) : most - least > LeastRimStep;
        return !isRim ? Math.Clamp(value, least, most) : _isTransmission ? least : most;
    }

    private void ReadWindow(int view, Band rows)
    {
        Original.ReadView(view, rows.First, rows.Count, _window.AsSpan(rows.First * Bins, rows.Count * Bins));
        for (int row = rows.First; row < rows.End && HasFlats; row++)
        {
            Span<float> line = _window.AsSpan(row * Bins, Bins);
            ReadOnlySpan<float> flat = Frames.Flat(row), dark = Frames.Dark(row);
            for (int bin = 0; bin < line.Length; bin++)
            {
                line[bin] = flat[bin] > dark[bin] ? (line[bin] - dark[bin]) / (flat[bin] - dark[bin]) : 0;
            }
        }

        _stripes?.Remove(view, rows, _window.AsSpan(rows.First * Bins, rows.Count * Bins), Cancellation);
    }
}
