using System.Numerics;
using Tomolet.Fourier;
using Tomolet.Vectorization;

namespace Tomolet.Tests.Operators;

[Trait("Category", "Kernel")]
public unsafe class FftTests
{
    [Theory]
    [InlineData(FftBackend.Managed)]
    [InlineData(FftBackend.Fftw)]
    public void Any_length_agrees_with_the_direct_sum(FftBackend backend)
    {
        Assert.SkipWhen(backend == FftBackend.Fftw && !Fftw.IsInstalled, "FFTW is not installed.");
        using var workspace = new Workspace(new() { Threads = 1, Fft = backend }, "test");
        foreach (int length in Enumerable.Range(1, 50).Concat([64, 77, 128, 240, 256, 367, 512]))
        {
            foreach (FftDirection direction in Enum.GetValues<FftDirection>())
            {
                float[] input = Numbers.Noise(length * FftBatch.Floats, length);
                float* source = workspace.Allocate<float>(input.Length), destination = workspace.Allocate<float>(input.Length);
                input.CopyTo(new Span<float>(source, input.Length));

                workspace.Fft(length).Transform(source, destination, direction);

                Assert.InRange(
                    Numbers.Error(new Span<float>(destination, input.Length).ToArray(), Direct(input, length, (int)direction)),
                    0,
                    1e-6);
            }
        }
    }

    private static double[] Direct(float[] input, int length, int sign)
    {
        Complex[] roots =
            [.. Enumerable.Range(0, length).Select(k => Complex.FromPolarCoordinates(1, sign * Math.Tau * k / length))];
        double[] output = new double[input.Length];
        for (int i = 0; i < output.Length; i += 2)
        {
            Complex sum = 0;
            for (int j = 0, at = i % FftBatch.Floats; j < length; j++, at += FftBatch.Floats)
            {
                sum += new Complex(input[at], input[at + 1]) * roots[j * (i / FftBatch.Floats) % length];
            }

            (output[i], output[i + 1]) = (sum.Real, sum.Imaginary);
        }

        return output;
    }
}
