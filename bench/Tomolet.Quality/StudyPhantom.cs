using Tomolet.Simulation;

namespace Tomolet.Quality;

/// <summary>
/// An object whose scans do not come from the projector that reconstructs it: they are analytic, or taken on a finer grid.
/// Values lie in [0, 1], and lengths are pixels of an image that is <see cref="Size"/> wide.
/// </summary>
internal sealed class StudyPhantom
{
    /// <summary>Fine pixels across a pixel, and rays across a bin.</summary>
    private const int Fineness = 3;

    private readonly Func<ScanGeometry, float[]> _project;

    private StudyPhantom(string name, int size, float[] truth, Func<ScanGeometry, float[]> project) =>
        (Name, Size, Truth, _project) = (name, size, truth, project);

    public string Name { get; }

    public int Size { get; }

    /// <summary>The mean over each pixel.</summary>
    public float[] Truth { get; }

    public static StudyPhantom[] All(int size) =>
    [
        Analytic("thorax", size, EllipsePhantom.Thorax(size)),
        Analytic("head", size, Head(size / 2.0)),
        Analytic("foam", size, Foam(size / 2.0)),
        OnFineGrid("bracket", size, Bracket),
        OnFineGrid("abdomen", size, Abdomen(new Texture(seed: 2, coarsest: 4))),
        OnFineGrid("rock", size, Rock(new Texture(seed: 1, coarsest: 5))),
    ];

    /// <summary>Noise-free line integrals, each the mean over its bin's width.</summary>
    public float[] Scan(ScanGeometry geometry)
    {
        float[] rays = _project(geometry.With(
            bins: geometry.Bins * Fineness,
            binSize: geometry.BinSize / Fineness,
            center: (geometry.Center + 0.5) * Fineness - 0.5));
        return [.. rays.Chunk(Fineness).Select(bin => bin.Average())];
    }

    private static StudyPhantom Analytic(string name, int size, EllipsePhantom phantom) =>
        new(name, size, phantom.Rasterise(new ImageGrid(size, size)), phantom.Project);

    private static StudyPhantom OnFineGrid(string name, int size, Func<double, double, double> value)
    {
        var grid = new ImageGrid(size * Fineness, size * Fineness, 1.0 / Fineness);
        float[] fine = new float[grid.Length], truth = new float[size * size];
        for (int i = 0; i < fine.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, grid.Width);
            fine[i] = (float)Math.Clamp(value((2.0 * column + 1) / grid.Width - 1, 1 - (2.0 * row + 1) / grid.Height), 0, 1);
            truth[row / Fineness * size + column / Fineness] += fine[i] / (Fineness * Fineness);
        }

        return new StudyPhantom(name, size, truth, geometry =>
        {
            using var projector = new Projector(geometry, grid, new ExecutionOptions { Threads = 1 });
            float[] sinogram = new float[geometry.Length];
            projector.Forward(fine, sinogram);
            return sinogram;
        });
    }

    /// <summary>A thin, dense shell around faint detail, after Shepp and Logan.</summary>
    private static EllipsePhantom Head(double r) => Scaled(
        r,
        new(1, 0, 0, 0.69, 0.9, 0),
        new(-0.75, 0, -0.015, 0.65, 0.85, 0),
        new(-0.2, 0.22, 0, 0.11, 0.31, -18),
        new(-0.2, -0.24, 0, 0.15, 0.38, 18),
        new(0.1, 0, 0.45, 0.21, 0.2, 0),
        new(0.1, 0, -0.1, 0.046, 0.046, 0),
        new(0.15, -0.08, -0.6, 0.046, 0.023, 0),
        new(0.15, 0.06, -0.6, 0.023, 0.046, 0));

    /// <summary>A disc with pores of many sizes.</summary>
    private static EllipsePhantom Foam(double r)
    {
        var random = new Random(3);
        List<Ellipse> parts = [];
        while (parts.Count < 60)
        {
            double radius = 0.02 + 0.13 * Math.Pow(random.NextDouble(), 2);
            double x = 1.6 * random.NextDouble() - 0.8, y = 1.6 * random.NextDouble() - 0.8;
            if (double.Hypot(x, y) + radius < 0.76
                && parts.All(pore => double.Hypot(x - pore.X, y - pore.Y) > radius + pore.SemiX + 0.03))
            {
                parts.Add(new Ellipse(-0.7, x, y, radius, radius * (0.7 + 0.3 * random.NextDouble()), 180 * random.NextDouble()));
            }
        }

        return Scaled(r, [new(0.7, 0, 0, 0.8, 0.8, 0), .. parts]);
    }

    private static EllipsePhantom Scaled(double r, params Ellipse[] parts) =>
        new([.. parts.Select(p => p with { X = p.X * r, Y = p.Y * r, SemiX = p.SemiX * r, SemiY = p.SemiY * r })]);

    /// <summary>A machined part: straight edges, a slot, a comb and a dense insert.</summary>
    private static double Bracket(double x, double y)
    {
        double u = 0.94 * x + 0.342 * y, v = 0.94 * y - 0.342 * x;
        bool body = Math.Abs(u) < 0.62 && Math.Abs(v) < 0.5 && u + v < 0.85;
        bool slot = Math.Abs(u + 0.1) < 0.3 && Math.Abs(v - 0.22) < 0.07;
        bool comb = v < -0.3 && Math.Abs(u) < 0.45 && (u + 1) * 8 % 1 < 0.4;
        double fromBolt = double.Hypot(u - 0.35, v + 0.05);
        return !body || slot || comb || fromBolt < 0.05 ? 0
            : fromBolt < 0.13 ? 1
            : Math.Abs(u + 0.35) + Math.Abs(v + 0.05) < 0.15 ? 0.2 : 0.5;
    }

    /// <summary>Organs with wavy outlines, soft shading and a little texture.</summary>
    private static Func<double, double, double> Abdomen(Texture texture) => (x, y) =>
    {
        double grain = texture.At(x, y), body = Blob(0, 0, 0.82, 0.6), spine = Blob(0, -0.33, 0.13, 0.12);
        return body > 1 ? 0
            : spine < 1 ? (spine > 0.75 ? 0.95 : 0.65 + 0.08 * grain)
            : Blob(0.3, 0.25, 0.16, 0.09) < 1 ? 0.03
            : Blob(-0.35, 0.05, 0.3, 0.33) < 1 ? 0.55 + 0.02 * grain + 0.15 * Math.Exp(-Math.Pow(Blob(-0.4, 0.1, 0.1, 0.1), 2))
            : Blob(0.4, -0.15, 0.13, 0.19) < 1 ? 0.6 + 0.2 * y
            : (body > 0.85 ? 0.35 : 0.45) + 0.02 * grain;

        double Blob(double cx, double cy, double a, double b) =>
            double.Hypot((x - cx) / a, (y - cy) / b) * (1 + 0.04 * Math.Sin(5 * Math.Atan2(y - cy, x - cx) + 9 * cx));
    };

    /// <summary>Texture at every scale, with dense grains.</summary>
    private static Func<double, double, double> Rock(Texture texture) => (x, y) =>
    {
        double grain = texture.At(x, y);
        return double.Hypot(x, y / 0.9) > 0.78 + 0.03 * Math.Sin(3 * Math.Atan2(y, x))
            ? 0
            : 0.42 + 0.12 * grain + (grain > 1.4 ? 0.25 : 0);
    };

    /// <summary>A random field of unit variance: waves over four octaves, the shorter ones weaker.</summary>
    private sealed class Texture
    {
        private readonly (double X, double Y, double Phase, double Height)[] _waves;

        public Texture(int seed, double coarsest)
        {
            var random = new Random(seed);
            _waves = [.. Enumerable.Range(0, 96).Select(i =>
            {
                double number = coarsest * Math.Pow(2, i / 24.0);
                (double sin, double cos) = double.SinCosPi(random.NextDouble());
                return (number * cos, number * sin, Math.Tau * random.NextDouble(), 1 / Math.Sqrt(number));
            })];
            double deviation = Math.Sqrt(_waves.Sum(wave => wave.Height * wave.Height) / 2);
            _waves = [.. _waves.Select(wave => wave with { Height = wave.Height / deviation })];
        }

        public double At(double x, double y) => _waves.Sum(wave => wave.Height * Math.Cos(wave.X * x + wave.Y * y + wave.Phase));
    }
}
