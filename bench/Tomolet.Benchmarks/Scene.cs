using Tomolet.Simulation;

namespace Tomolet.Benchmarks;

/// <summary>A noisy scan of the thorax phantom, and buffers of the right sizes.</summary>
internal sealed class Scene
{
    public Scene(int size, ScanGeometry geometry)
    {
        (Grid, Geometry) = (new ImageGrid(size, size), geometry);
        var phantom = EllipsePhantom.Thorax(size);
        (Phantom, Sinogram) = (phantom.Rasterise(Grid), phantom.Project(geometry));
        PhotonNoise.Apply(Sinogram, 1e4, 0.02 * 256 / size, seed: 1);
        (Image, Projections) = (new float[Grid.Length], new float[geometry.Length]);
    }

    public static ExecutionOptions OneThread { get; } = new() { Threads = 1 };

    public ImageGrid Grid { get; }

    public ScanGeometry Geometry { get; }

    public float[] Phantom { get; }

    public float[] Sinogram { get; }

    public float[] Image { get; }

    public float[] Projections { get; }

    /// <summary>130 views over 130°, on a detector that covers the diagonal.</summary>
    public static Scene Limited(int size) => new(size, new ParallelGeometry(Angles.DegreeRange(-65, 65, 1), size * 367 / 256));
}
