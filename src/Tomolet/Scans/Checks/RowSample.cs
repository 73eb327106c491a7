using System.Numerics.Tensors;
using Tomolet.Preprocessing;

namespace Tomolet.Scans;

/// <summary>
/// A few rows of a scan, spread over those that are used, as line integrals with the detector's faults repaired.
/// </summary>
internal sealed class RowSample
{
    private const int MostRows = 32, MostValues = 1 << 24, MostQuickValues = 1 << 21;

    /// <summary>The fewest answers whose median outvotes a stray one.</summary>
    private const int Voters = 3;

    /// <summary>A quick check judges the geometry in one row for this many slices.</summary>
    private const int SlicesForEachVoter = 4;

    private readonly ScanRequest _request;
    private readonly CancellationToken _cancellation;
    private readonly int _voters;

    public RowSample(ScanRequest request, bool isThorough, CancellationToken cancellation)
    {
        (IProjectionSource pictures, ScanOptions options) = _request = request;
        _cancellation = cancellation;
        IReadOnlyList<int> used = options.IsCone ? [.. Enumerable.Range(0, pictures.Rows)] : options.Slices!;
        int most = isThorough ? MostRows : options.Reconstruction.Method == Method.Fbp ? Voters : options.Slices!.Count;
        int room = (isThorough ? MostValues : MostQuickValues) / (options.Views!.Count * pictures.Bins);
        int count = Math.Min(used.Count, Math.Clamp(Math.Min(most, room), 1, MostRows));
        Indices = [.. Enumerable.Range(0, count).Select(i => used[(int)((2L * i + 1) * used.Count / (2 * count))])];
        SlicePreparer preparer = CalibratedScan.PreparerOf(pictures, options);
        (float[] Values, bool[] Mask)[] rows =
            [.. Read(preparer, Indices, cancellation).Select(row => (row.ToArray(), preparer.Trusted.ToArray()))];
        (Rows, Masks) = ([.. rows.Select(row => row.Values)], [.. rows.Select(row => row.Mask)]);
        _voters = isThorough ? Voters : Math.Min(Voters, 1 + options.Slices!.Count / SlicesForEachVoter);
    }

    public int[] Indices { get; }

    /// <summary>Each as <c>[view, bin]</c>.</summary>
    public float[][] Rows { get; }

    /// <summary>Which of their values were measured; empty if all were.</summary>
    public bool[][] Masks { get; }

    /// <summary>The middle one of the answers that the <see cref="Planes"/> give.</summary>
    public Estimate Center => field ??= Vote([.. Planes.Select(plane => RotationAxis.Find(Geometry, plane))]);

    public int Bins => _request.Pictures.Bins;

    /// <summary>The scan of one row, with the centre as given. An orbit of vectors has none.</summary>
    public ScanGeometry Geometry => field ??= CalibratedScan.RowGeometry(_request.Options, Bins);

    /// <summary>
    /// The rows that show the geometry best: a cone's are level with its source, and a stack's are its fullest.
    /// </summary>
    public float[][] Planes => field ??= FindPlanes();

    /// <summary>A row whose views should all have the same mass; null if the full ones have rays that were bridged.</summary>
    public float[]? WholeRow()
    {
        if (_request.Options.IsCone)
        {
            bool isWhole = _request.Options is { StarvedAbove: null, Reconstruction.Measured.IsEmpty: true };
            return isWhole ? Planes[Planes.Length / 2] : null;
        }

        float enough = Rows.Max(Mass) / 2;
        return Rows.Where((row, i) => !Masks[i].Contains(false) && Mass(row) >= enough).MaxBy(Mass);

        static float Mass(float[] row) => Math.Max(0, TensorPrimitives.Sum<float>(row));
    }

    /// <summary>Reads rows in rising order. Each lasts until the next is asked for.</summary>
    public static IEnumerable<float[]> Read(SlicePreparer preparer, IReadOnlyList<int> rows, CancellationToken cancellation)
    {
        preparer.Reader.Expect(rows, cancellation);
        foreach (int row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return preparer.ReadClean(row, out _);
        }
    }

    private static Estimate Vote(Estimate[] all) =>
        all.Where(answer => answer.Value is not null).OrderBy(answer => answer.Value).ToArray() is [_, ..] answers
            ? answers[answers.Length / 2]
            : all[0];

    private float[][] FindPlanes()
    {
        (IProjectionSource pictures, ScanOptions options) = _request;
        if (!options.IsCone)
        {
            int[] fullest =
                [.. Enumerable.Range(0, Rows.Length).OrderByDescending(i => TensorPrimitives.Sum<float>(Rows[i])).Take(_voters)];
            return options.StarvedAbove is null
                ? [.. fullest.Select(i => Rows[i])]
                : ReadForAxis(pictures, [.. fullest.Select(i => Indices[i])]);
        }

        int level = (int)Math.Clamp(Math.Round(options.CenterRow ?? (pictures.Rows - 1) / 2.0), 0, pictures.Rows - 1);
        Band band = new Band(level, level + 1).Widen(_voters / 2).Within(pictures.Rows);
        bool levels = options.TiltDegrees is not (null or 0) && options.Reconstruction.Measured.IsEmpty;
        return ReadForAxis(
            levels ? new LevelledSource(pictures, options) : pictures, [.. Enumerable.Range(band.First, band.Count)]);
    }

    private float[][] ReadForAxis(IProjectionSource pictures, int[] rows)
    {
        SlicePreparer preparer = CalibratedScan.PreparerOf(pictures, _request.Options);
        preparer.Reader.Expect([.. rows.Order()], _cancellation);
        return [.. rows.Select(row => preparer.ReadForAxis(row).ToArray())];
    }
}
