using BenchmarkDotNet.Attributes;

namespace Tomolet.Benchmarks;

/// <summary>512² pixels, 180 views and 729 bins, on one thread.</summary>
public class ProjectorBenchmarks : IDisposable
{
    private static readonly ParallelGeometry Geometry = new(Angles.DegreeRange(0, 180, 1), 729);

    private readonly Scene _scene = new(512, Geometry);
    private readonly Projector _projector;
    private readonly Reconstructor _fbp;

    public ProjectorBenchmarks()
    {
        _projector = new Projector(Geometry, _scene.Grid, Scene.OneThread);
        _fbp = new Reconstructor(
            Geometry, _scene.Grid, new ReconstructionOptions { Method = Method.Fbp, Execution = Scene.OneThread });
    }

    [Benchmark(Baseline = true)]
    public void ScalarForward() => ScalarJoseph.Forward(Geometry, 512, _scene.Phantom, _scene.Projections);

    [Benchmark]
    public void ScalarBack() => ScalarJoseph.Back(Geometry, 512, _scene.Sinogram, _scene.Image);

    [Benchmark]
    public void Forward() => _projector.Forward(_scene.Phantom, _scene.Projections);

    [Benchmark]
    public void Back() => _projector.Back(_scene.Sinogram, _scene.Image);

    [Benchmark]
    public void Fbp() => _fbp.Reconstruct(_scene.Sinogram, _scene.Image);

    public void Dispose()
    {
        _projector.Dispose();
        _fbp.Dispose();
        GC.SuppressFinalize(this);
    }
}
