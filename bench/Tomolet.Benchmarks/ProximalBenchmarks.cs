using BenchmarkDotNet.Attributes;
using CommunityToolkit.HighPerformance;

namespace Tomolet.Benchmarks;

/// <summary>The element-wise kernels on 256² values.</summary>
public class ProximalBenchmarks
{
    private const int Size = 256;

    private readonly float[] _source = Scene.Limited(Size).Phantom, _x = new float[Size * Size], _y = new float[Size * Size];

    [Benchmark]
    public void SoftThreshold() => ProximalMaps.SoftThreshold(_source, 0.1f, _x);

    [Benchmark]
    public void Ball() => ProximalMaps.ProjectOntoBall(_source, _source, 0.1f, _x, _y);

    [Benchmark]
    public void Box() => ProximalMaps.ProjectOntoBox(_source, 0, 0.5f, _x);

    [Benchmark]
    public void LeastSquaresDual() => ProximalMaps.LeastSquaresDual(_source, _y, 0.1f, _x);

    [Benchmark]
    public void Gradient() => FiniteDifferences.Gradient(Rows(_source), Rows(_x), Rows(_y));

    [Benchmark]
    public void Divergence() => FiniteDifferences.Divergence(Rows(_source), Rows(_y), Rows(_x));

    private static Span2D<float> Rows(float[] values) => values.AsSpan().AsSpan2D(Size, Size);
}
