using System.Numerics.Tensors;
using Tomolet.Simulation;

namespace Tomolet.Tests;

[Flags]
public enum Faults
{
    None = 0,
    Center = 1,
    Offset = 2,
    Clockwise = 4,
    Tilt = 8,
    Counts = 16,
    BadFlats = 32,
    Drift = 64,
    Stripes = 128,
    Metal = 256,
    Hardening = 512,
}

public enum Beam
{
    Parallel,
    Fan,
    Stack,
    Cone,
}

/// <summary>A seeded scan of random ellipsoids, projected exactly, with faults of random strength and place.</summary>
internal sealed class RandomScan
{
    private const int Frames = 6;
    private const float Dark = 100;

    private readonly Random _random;
    private readonly Faults _faults;
    private readonly List<Ellipsoid> _parts = [], _metal = [];
    private readonly int _rows, _bins, _size, _views;
    private readonly double _photons;

    /// <param name="seed">Fixes the object and the scanner, whatever the faults.</param>
    /// <param name="beam">The geometry.</param>
    /// <param name="faults">What is wrong.</param>
    /// <param name="isHard">Whether it may be limited in angle, cut off, sparse, very noisy or round about the axis.</param>
    /// <param name="needs">The faults that the scan must allow for, so that a clean twin can be made.</param>
    public RandomScan(int seed, Beam beam, Faults faults = Faults.None, bool isHard = false, Faults? needs = null)
    {
        (_random, _faults, Faults allows) = (new Random(seed), faults, needs ?? faults);
        bool is3D = beam is Beam.Stack or Beam.Cone, diverges = beam is Beam.Fan or Beam.Cone;
        _size = is3D ? Pick(64, 80, 96) : Pick(96, 128, 161, 200);
        _rows = is3D ? Pick(24, 33, 48) : 1;
        int arc = isHard ? Pick(30, 40, 60, 90, 120, 150, 180, 220, 360) : Pick(diverges ? 360 : 180, diverges ? 220 : 180, 360);
        arc = allows.HasFlag(Faults.Offset) || (beam == Beam.Cone && !isHard) ? 360 : arc;
        _views = isHard ? Pick(20, 45, 90, 180) : is3D ? Pick(60, 90) * (arc / 180) : Pick(90, 120, 180) * (arc / 180);
        _photons = isHard ? Pick(2e3, 1e4, 5e4, 1e6, 1e9) : Pick(2e4, 5e4);
        double start = Pick(0, Between(-180, 180)), distance = diverges ? Between(1.5, 4) * _size : 1e6;
        AddParts(isHard, is3D, allows);

        double overlap = Between(4, 0.2 * _size), shift = Pick(-1, 1) * Between(1, 6), tilt = Pick(-1, 1) * Between(0.8, 3);
        _bins = faults.HasFlag(Faults.Offset) ? _size / 2 + (int)overlap : _size;
        Center = faults.HasFlag(Faults.Offset) ? (shift > 0 ? overlap : _bins - 1 - overlap)
            : (_bins - 1) / 2.0 + (faults.HasFlag(Faults.Center) ? shift : 0);
        Tilt = faults.HasFlag(Faults.Tilt) ? tilt : 0;
        double[] degrees = [.. Enumerable.Range(0, _views).Select(view => start + (double)view * arc / _views)];
        var orbit = new ConeOrbit
        {
            SourceOrigin = distance,
            SourceDetector = 2 * distance,
            BinSize = 2,
            Center = Center,
            TiltDegrees = Tilt,
        };
        Angles turned = Angles.FromDegrees([.. degrees.Select(angle => faults.HasFlag(Faults.Clockwise) ? -angle : angle)]);
        Values = new EllipsoidPhantom([.. _parts, .. faults.HasFlag(Faults.Metal) ? _metal : []])
            .Project(orbit.Scan(turned, _rows, _bins), Pick(1, 2));
        Options = new ScanOptions
        {
            Angles = Angles.FromDegrees(degrees),
            Size = _size,
            Geometry = beam == Beam.Cone ? GeometryKind.Cone : null,
            SourceOrigin = diverges ? distance : null,
            SourceDetector = diverges ? 2 * distance : null,
            BinSize = diverges ? 2 : 1,
        };
        Source = Record(Pick(true, false) || (allows & (Faults.BadFlats | Faults.Metal)) != 0, new Random(seed + 1));
        Name = $"{beam} {seed}: {_views} views over {arc}°, {_rows} × {_bins}, {_photons:G1} photons";
    }

    public string Name { get; }

    public IProjectionSource Source { get; }

    /// <summary>What a user who knows of no fault would give.</summary>
    public ScanOptions Options { get; }

    /// <summary>The exact line integrals.</summary>
    public float[] Values { get; }

    /// <summary>What the stripes add to each row, as <c>[view, bin]</c>.</summary>
    public float[] StripeOffsets { get; private set; } = [];

    public double Center { get; }

    public double Tilt { get; }

    /// <summary>The relative distance of a reconstruction from the object, away from metal and the outer slices.</summary>
    public double Error(ScanOptions options)
    {
        var grid = new VolumeGrid(_size, _size, _rows);
        int[] slices = [.. Enumerable.Range(_rows / 4, _rows - _rows / 4 * 2)];
        float[] image = new float[slices.Length * _size * _size];
        ScanPipeline.Calibrate(Source, options with { Slices = slices }).Run(image);
        float[] truth = new EllipsoidPhantom(_parts).Rasterise(grid).AsSpan(slices[0] * _size * _size, image.Length).ToArray();
        float[] metal =
            new EllipsoidPhantom(_metal.Select(part => part with { SemiAxes = part.SemiAxes + new Vector3D(2, 2, 2) }))
            .Rasterise(grid);
        for (int i = 0; i < image.Length; i++)
        {
            image[i] = metal[slices[0] * _size * _size + i] > 0 ? truth[i] : image[i];
        }

        return TensorPrimitives.Distance<float>(image, truth) / TensorPrimitives.Norm<float>(truth);
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());

    private void AddParts(bool isHard, bool is3D, Faults allows)
    {
        double radius = _size * (isHard ? Pick(0.25, 0.38, 0.44, 0.55, 0.9) : Between(0.3, 0.38));
        double unit = Between(1, 2.4) / 2 / radius;
        bool isRound = isHard && Pick(true, false, false);
        double Off(double share) => isRound ? 0 : Between(-share, share) * radius;
        var body = new Vector3D(radius, radius * (isRound ? 1 : Between(0.65, 0.95)), is3D ? _rows * Between(0.6, 2) : 1e4);
        _parts.Add(new(unit, new(Off(0.06), Off(0.06), 0), body, Between(0, 180)));
        for (int count = isHard ? Pick(0, 3, 10, 40) : Pick(6, 12, 24); count > 0; count--)
        {
            var axes = new Vector3D(Between(0.03, 0.2), Between(0.03, 0.2), is3D ? Between(0.08, 0.3) : 1e3) * radius;
            var place =
                new Vector3D(Between(-0.4, 0.4) * radius, Between(-0.4, 0.4) * radius, is3D ? Between(-0.5, 0.5) * _rows : 0);
            _parts.Add(new(unit * Between(-0.3, 0.8), place, axes, Between(0, 180)));
        }

        // A wire, a tube or a shell on the axis.
        (double outer, double wall) = (isHard ? Pick(0, 0, 0.7, 1.5, 3, 8, 0.6 * radius) : 0, Between(0.8, 2));
        _parts.AddRange(new[] { (Radius: outer, Value: 5 * unit), (Radius: outer - wall, Value: -5 * unit) }
            .Where(part => part.Radius > 0).Select(part =>
                new Ellipsoid(part.Value, default, new(part.Radius, part.Radius, 1e4))));
        for (int count = allows.HasFlag(Faults.Metal) ? Pick(1, 2, 3) : 0; count > 0; count--)
        {
            double side = Between(0.025, 0.045) * _size;
            var place = new Vector3D(Between(-0.5, 0.5) * radius, Between(-0.5, 0.5) * radius, 0);
            var axes = new Vector3D(side, side, is3D ? 2 * side : 1e4);

            // The last piece starves its rays; the others may not.
            _metal.Add(new((count == 1 ? Between(6, 20) : Between(1.5, 10)) / side, place, axes));
        }
    }

    private ProjectionFrames<float> Record(bool asCounts, Random random)
    {
        int frame = _rows * _bins;
        float[] values = [.. Values], flats = new float[Frames * frame];
        double fade = Between(0.08, 0.3) * Pick(1, 1, -0.5), flicker = Between(0, 0.03), bend = Between(0.08, 0.2);
        StripeOffsets = _faults.HasFlag(Faults.Stripes) ? Stripes() : new float[_views * _bins];
        for (int i = 0; i < values.Length; i++)
        {
            int view = i / frame;
            double path = _faults.HasFlag(Faults.Hardening) ? (Math.Sqrt(1 + 4 * bend * values[i]) - 1) / (2 * bend) : values[i];
            double drift = _faults.HasFlag(Faults.Drift) ? fade * view / _views + flicker * Math.Sin(0.7 * view * view) : 0;
            values[i] = (float)(path + drift + StripeOffsets[view * _bins + i % _bins]);
        }

        var sampler = new PoissonSampler((ulong)random.Next());
        float[] Count(float[] rays, float dark) =>
            [.. rays.Select(path =>
                (float)(sampler.Next(_photons * Math.Exp(-path)) + dark + (dark > 0 ? random.Next(-5, 6) : 0)))];
        if (_faults.HasFlag(Faults.Counts) || !asCounts)
        {
            float[] counts = Count(values, 0);
            float[] paths = [.. counts.Select(count => (float)Math.Log(_photons / Math.Max(count, 1)))];
            return new(_faults.HasFlag(Faults.Counts) ? counts : paths, _rows, _bins);
        }

        float[] darks = Count([.. flats.Select(_ => 99f)], Dark);
        flats = Count(flats, Dark);
        if (_faults.HasFlag(Faults.BadFlats))
        {
            darks.AsSpan(0, frame).CopyTo(flats.AsSpan(random.Next(Frames) * frame));
            for (int zinger = 0; zinger < 4 * _rows; zinger++)
            {
                (zinger % 2 == 0 ? flats : darks)[random.Next(flats.Length)] += (float)(Between(0.3, 1) * _photons);
            }
        }

        return new(Count(values, Dark), _rows, _bins, flats, darks);
    }

    /// <summary>Two stripes that last and one that does not, apart from each other and from the axis.</summary>
    private float[] Stripes()
    {
        float[] stripes = new float[_views * _bins];
        double side = Center < _bins / 2.0 ? 1 : -1, other = _faults.HasFlag(Faults.Offset) ? 1 : -1;
        (double, bool)[] kinds =
            [(Between(0.06, 0.1), true), (other * Between(0.17, 0.2), Pick(true, false)), (Between(0.27, 0.3), false)];
        foreach ((double place, bool lasts) in kinds)
        {
            int width = _random.Next(1, 2 + _size / 24), first = (int)(Center + side * place * _size - width / 2.0);
            int from = lasts ? 0 : _random.Next(_views / 2), to = lasts ? _views : from + _random.Next(_views / 5, _views / 2);
            float height = (float)(Pick(-1, 1) * Between(0.06, 0.25));
            for (int view = from; view < to; view++)
            {
                stripes.AsSpan(view * _bins + first, width).Fill(height);
            }
        }

        return stripes;
    }
}
