using BenchmarkDotNet.Attributes;

namespace Tomolet.Benchmarks;

/// <summary>The public transform on 256² pixels, on one thread.</summary>
public class CurveletBenchmarks
{
    private readonly Scene _scene = Scene.Limited(256);
    private CurveletTransform _frame = null!;
    private float[] _coefficients = [];

    [ParamsAllValues]
    public CurveletSampling Sampling { get; set; }

    [Params(FftBackend.Fftw, FftBackend.Managed)]
    public FftBackend Fft { get; set; }

    [GlobalSetup]
    public void Plan()
    {
        _frame = new CurveletTransform(
            _scene.Grid, _scene.Geometry, new CurveletOptions { Sampling = Sampling }, Scene.OneThread with { Fft = Fft });
        _coefficients = new float[_frame.CoefficientCount];
        Analyze();
    }

    [GlobalCleanup]
    public void Free() => _frame.Dispose();

    [Benchmark]
    public void Analyze() => _frame.Analyze(_scene.Phantom, _coefficients);

    [Benchmark]
    public void Synthesize() => _frame.Synthesize(_coefficients, _scene.Image);
}
