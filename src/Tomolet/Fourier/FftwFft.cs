namespace Tomolet.Fourier;

/// <summary>
/// The FFTW back end. FFTW is two to three times faster on whole lines than on interleaved ones, which more than pays for
/// regrouping a batch on the way in and out.
/// </summary>
internal sealed unsafe class FftwFft(int length) : IFft, IDisposable
{
    private readonly nint _forward = Fftw.PlanBatch(length, FftDirection.Forward);
    private readonly nint _inverse = Fftw.PlanBatch(length, FftDirection.Inverse);

    public void Transform(float* source, float* destination, FftDirection direction)
    {
        ComplexTranspose.Copy(source, FftBatch.Lines, destination, length, length, FftBatch.Lines);
        Fftw.Execute(direction == FftDirection.Forward ? _forward : _inverse, destination, source);
        ComplexTranspose.Copy(source, length, destination, FftBatch.Lines, FftBatch.Lines, length);
    }

    public void Dispose()
    {
        Fftw.Destroy(_forward);
        Fftw.Destroy(_inverse);
    }
}
