namespace Tomolet.Curvelets;

/// <summary>One tile of the frequency plane: the low-pass disc (scale 0) or a pair of opposite wedges.</summary>
internal readonly record struct Tile(int Scale, double Direction, bool IsVisible);

/// <summary>Meyer windows over rings and wedges, whose squares add up to 1 at every frequency.</summary>
internal sealed class Tiling
{
    /// <summary>The most tiles that meet at one frequency.</summary>
    public const int MostOverlapping = 4;

    private readonly CurveletWindow _window;
    private readonly Edge[] _rings;

    /// <summary>For each ring, the edges of its wedges from the start of the visible range to π further on.</summary>
    private readonly Edge[][] _wedges;

    private readonly int[] _firstTile;

    public Tiling(int imageSize, VisibleWedge visible, CurveletOptions options)
    {
        options.Validate();
        _window = options.Window;
        Scales = options.Scales ?? Math.Max(1, (int)Math.Round(Math.Log2(imageSize / options.LowPassCycles / 2)));
        // The finest ring begins at half the Nyquist frequency, and reaches into the corners.
        _rings = [.. Enumerable.Range(1, Scales)
            .Select(scale => Math.ScaleB(0.25, scale - Scales))
            .Select(r => new Edge(r, r * options.Overlap / 3))];
        _wedges = new Edge[Scales][];
        _firstTile = new int[Scales];

        List<Tile> tiles = [new Tile(0, 0, true)];
        for (int ring = 0; ring < Scales; ring++)
        {
            int perSide = Math.Max(Math.Min(2, options.Wedges / 2), options.Wedges / 2 >> (Scales - ring) / 2);
            VisibleWedge fitted = options.AdaptToScan ? visible : VisibleWedge.Full;
            Edge[] edges = _wedges[ring] = WedgeEdges(perSide, fitted, options.Overlap / 2);
            _firstTile[ring] = tiles.Count;
            for (int wedge = 0; wedge + 1 < edges.Length; wedge++)
            {
                double direction = ViewSpacing.Wrap((edges[wedge].Place + edges[wedge + 1].Place) / 2, Math.PI);
                tiles.Add(new Tile(ring + 1, direction, visible.Contains(direction)));
            }
        }

        Tiles = tiles;
    }

    public int Scales { get; }

    public IReadOnlyList<Tile> Tiles { get; }

    public static double Ramp(CurveletWindow window, double x) => window switch
    {
        CurveletWindow.Cubic => x * x * (3 - 2 * x),
        CurveletWindow.Septic => x * x * x * x * (35 + x * (-84 + x * (70 - 20 * x))),
        _ => Bump(x - 1) / (Bump(x - 1) + Bump(x)),
    };

    /// <summary>Lists the tiles that cover a frequency, in cycles a pixel with y upward, and their squared windows.</summary>
    /// <returns>How many there are.</returns>
    public int Cover(double x, double y, Span<(int Tile, double Share)> cover)
    {
        double radius = Math.Sqrt(x * x + y * y), direction = Math.Atan2(y, x), inside = 1;
        int count = 0;
        for (int scale = 0; scale <= Scales && inside > 0; scale++)
        {
            double beyond = scale < Scales ? Beyond(_rings[scale], radius) : 0, share = inside - beyond;
            inside = beyond;
            if (share > 0 && scale == 0)
            {
                cover[count++] = (0, share);
            }
            else if (share > 0)
            {
                count += CoverInRing(scale - 1, direction, share, cover[count..]);
            }
        }

        return count;
    }

    private static double Bump(double x) => Math.Exp(-1 / ((1 + x) * (1 + x)) - 1 / ((1 - x) * (1 - x)));

    private static Edge[] WedgeEdges(int perSide, VisibleWedge visible, double overlap)
    {
        double seen = visible.IsLimited ? visible.Width : Math.PI / 2;
        double seenStep = seen / perSide, unseenStep = (Math.PI - seen) / perSide, narrower = Math.Min(seenStep, unseenStep);
        // The standard tiling centres a wedge on each axis.
        double start = visible.IsLimited ? visible.Start : -seenStep / 2;
        double rim = Math.Clamp(visible.Spread, narrower * overlap, narrower / 2);
        return
        [
            .. Enumerable.Range(0, 2 * perSide + 1).Select(i => new Edge(
                start + Math.Min(i, perSide) * seenStep + Math.Max(0, i - perSide) * unseenStep,
                i % perSide == 0 ? rim : (i < perSide ? seenStep : unseenStep) * overlap)),
        ];
    }

    private int CoverInRing(int ring, double direction, double share, Span<(int Tile, double Share)> cover)
    {
        Edge[] edges = _wedges[ring];
        int wedges = edges.Length - 1, wedge = 0;
        direction = edges[0].Place + ViewSpacing.Wrap(direction - edges[0].Place, Math.PI);
        while (wedge + 1 < wedges && direction >= edges[wedge + 1].Place)
        {
            wedge++;
        }

        double toPrevious = 1 - Beyond(edges[wedge], direction), toNext = Beyond(edges[wedge + 1], direction);
        (int neighbour, double given) = toPrevious > toNext ? (wedge + wedges - 1, toPrevious) : (wedge + 1, toNext);
        cover[0] = (_firstTile[ring] + wedge, share * (1 - given));
        cover[1] = (_firstTile[ring] + neighbour % wedges, share * given);
        return given > 0 ? 2 : 1;
    }

    /// <summary>The squared window of what lies beyond an edge.</summary>
    private double Beyond(Edge edge, double place)
    {
        double x = 0.5 + (place - edge.Place) / (2 * edge.HalfWidth);
        return x <= 0 ? 0 : x >= 1 ? 1 : (1 - double.CosPi(Ramp(_window, x))) / 2;
    }

    private readonly record struct Edge(double Place, double HalfWidth);
}
