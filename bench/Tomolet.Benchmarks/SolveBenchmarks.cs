using BenchmarkDotNet.Attributes;

namespace Tomolet.Benchmarks;

/// <summary>A whole solve over 130°, weight choice included.</summary>
public class SolveBenchmarks
{
    private Scene _scene = null!;
    private Reconstructor _solver = null!;

    [Params(256, 512)]
    public int Size { get; set; }

    [Params(1, 2)]
    public int Threads { get; set; }

    [Params(FftBackend.Fftw, FftBackend.Managed)]
    public FftBackend Fft { get; set; }

    [GlobalSetup]
    public void Plan()
    {
        _scene = Scene.Limited(Size);
        _solver = new Reconstructor(
            _scene.Geometry, _scene.Grid, new ReconstructionOptions { Execution = new() { Threads = Threads, Fft = Fft } });
    }

    [GlobalCleanup]
    public void Free() => _solver.Dispose();

    [Benchmark]
    public void Solve() => _solver.Reconstruct(_scene.Sinogram, _scene.Image);
}
