using System.Numerics;
using System.Numerics.Tensors;

namespace Tomolet.Calibration;

/// <summary>
/// Measures how far the detail in opposite pictures differs, for an axis at any place and tilt. Each tile of each pair counts
/// against its own mismatch, so that those which cannot match, as far from a cone's middle plane, have little say.
/// </summary>
internal sealed class PictureMatch
{
    /// <summary>Detail is the difference between rays this far apart, along a line and across the lines.</summary>
    private const int Run = 4;

    /// <summary>A tile has this many lines, and this many rays on each side of the axis.</summary>
    private const int TileLines = 4, TileRays = 8;

    /// <summary>Neighbouring pairs err alike, so their costs are added up in this many sectors.</summary>
    private const int Sectors = 6;

    /// <summary>No tile counts as matching better than this share of the mean, since exact air would match perfectly.</summary>
    private const double LeastShare = 0.01;

    private readonly RayPairs _pairs;
    private readonly double _aspect;
    private readonly Vector<float>[] _first, _second, _third;

    /// <param name="pairs">The pictures.</param>
    /// <param name="aspect">The distance between rows over that between bins.</param>
    public PictureMatch(RayPairs pairs, double aspect)
    {
        int length = pairs.Rows * pairs.Bins * pairs.Vectors;
        (_pairs, _aspect) = (pairs, aspect);
        (_first, _second, _third) = (new Vector<float>[length], new Vector<float>[length], new Vector<float>[length]);
    }

    /// <summary>The costs of three axes in a row. All are judged by the same rays.</summary>
    public Valley Compare(Axis before, Axis at, Axis after)
    {
        int overlap = Math.Min(_pairs.Overlap(before.Center), _pairs.Overlap(after.Center));
        Subtract(before, overlap, _first);
        Subtract(at, overlap, _second);
        Subtract(after, overlap, _third);
        Tile[] tiles = Tiles(overlap, _first, _second, _third);
        int parts = tiles is [.., var last] ? (last.Place + 1) * (Sectors + 1) : 0;
        double[] first = new double[parts], second = new double[parts], third = new double[parts];
        double floor = Floor(tiles);
        foreach (Tile tile in tiles)
        {
            int part = tile.Place * (Sectors + 1) + _pairs.Sector(tile.Pair, Sectors);
            double weight = tile.Terms / (tile.First + tile.Second + tile.Third + 3 * floor * tile.Terms);
            first[part] += weight * tile.First;
            second[part] += weight * tile.Second;
            third[part] += weight * tile.Third;
        }

        return new Valley(first, second, third);
    }

    /// <summary>The share of its detail that differs in a tile, as a geometric mean; unrelated rays give 1.</summary>
    public double Mismatch(Axis axis)
    {
        int overlap = _pairs.Overlap(axis.Center);
        Subtract(axis, overlap, _first, sums: _second);
        Tile[] tiles = Tiles(overlap, _first, _second, _first);
        double floor = Floor(tiles), total = tiles.Sum(tile =>
            tile.Terms * Math.Log(2 * (tile.First + floor * tile.Terms) / (tile.First + tile.Second + 2 * floor * tile.Terms)));
        return tiles is [] ? 1 : Math.Exp(total / tiles.Sum(tile => tile.Terms));
    }

    private static double Floor(Tile[] tiles) =>
        Math.Max(float.Epsilon, LeastShare * tiles.Sum(tile => tile.First) / tiles.Sum(tile => tile.Terms));

    /// <summary>Opposite rays along lines at right angles to the axis, as <c>[line, ray, pair]</c>.</summary>
    private void Subtract(Axis axis, int overlap, Span<Vector<float>> differences, Span<Vector<float>> sums = default)
    {
        (double sin, double cos) = Math.SinCos(axis.Tilt);
        (double middle, int length) = ((_pairs.Rows - 1) / 2.0, 2 * overlap * _pairs.Vectors);
        var opposites = new Vector<float>[length];
        for (int row = 0; row < _pairs.Rows; row++)
        {
            double up = row - middle;
            var line = new DetectorLine(
                _pairs.Rows, _pairs.Bins, (middle + up * cos, axis.Center + up * _aspect * sin), (-sin / _aspect, cos));
            Span<Vector<float>> rays = differences.Slice(row * length, length);
            _pairs.Read(line, overlap, stride: 1, rays, opposites);
            if (!sums.IsEmpty)
            {
                TensorPrimitives.Add(RayPairs.Lanes(rays), RayPairs.Lanes(opposites), RayPairs.Lanes(sums[(row * length)..]));
            }

            TensorPrimitives.Subtract(RayPairs.Lanes(rays), RayPairs.Lanes(opposites), RayPairs.Lanes(rays));
        }
    }

    /// <summary>Adds up the squared detail of three fields, where all of them are known.</summary>
    private Tile[] Tiles(int overlap, Vector<float>[] first, Vector<float>[] second, Vector<float>[] third)
    {
        int vectors = _pairs.Vectors, length = 2 * overlap * vectors, zones = overlap / TileRays + 1;
        int places = (_pairs.Rows / TileLines + 1) * zones;
        var sums = new (Vector<float> First, Vector<float> Second, Vector<float> Third, Vector<float> Terms)[places * vectors];
        foreach ((int down, int along) in (ReadOnlySpan<(int, int)>)[(0, Run), (Run, 0)])
        {
            int step = down * length + along * vectors;
            for (int row = 0; row < _pairs.Rows - down; row++)
            {
                for (int ray = 0; ray < 2 * overlap - along; ray++)
                {
                    int place = (row + down / 2) / TileLines * zones + Math.Abs(2 * (ray - overlap) + along + 1) / (2 * TileRays);
                    for (int vector = 0, i = row * length + ray * vectors; vector < vectors; vector++, i++)
                    {
                        Vector<float> a = first[i + step] - first[i], b = second[i + step] - second[i];
                        Vector<float> c = third[i + step] - third[i], isKnown = ~Vector.IsNaN(a + b + c);
                        ref var sum = ref sums[place * vectors + vector];
                        sum.First += (a * a) & isKnown;
                        sum.Second += (b * b) & isKnown;
                        sum.Third += (c * c) & isKnown;
                        sum.Terms += Vector<float>.One & isKnown;
                    }
                }
            }
        }

        return [.. Enumerable.Range(0, places * _pairs.Count).Select(Lane).Where(tile => tile.Terms > 0)];

        Tile Lane(int index)
        {
            (int place, int pair) = Math.DivRem(index, _pairs.Count);
            (int vector, int lane) = Math.DivRem(pair, Vector<float>.Count);
            ref var sum = ref sums[place * vectors + vector];
            return new(place, pair, sum.First[lane], sum.Second[lane], sum.Third[lane], sum.Terms[lane]);
        }
    }

    /// <summary>An axis that crosses the middle row at a bin, with a tilt in radians.</summary>
    internal readonly record struct Axis(double Center, double Tilt);

    /// <summary>The squared detail of three fields in one place of one pair, and the number of terms in each sum.</summary>
    private readonly record struct Tile(int Place, int Pair, double First, double Second, double Third, double Terms);
}
