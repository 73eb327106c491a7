using System.Runtime.CompilerServices;
using Tomolet.Vectorization;

namespace Tomolet.Fourier;

/// <summary>Convolves rows with an even kernel, circularly after zero padding. Two rows share each complex transform.</summary>
internal sealed unsafe class LineFilter
{
    private readonly IFft _fft;
    private readonly float* _response;
    private readonly Plane _lines;
    private readonly Plane _spectra;

    public LineFilter(int leastLength, Workspace workspace)
    {
        Length = FftBatch.FastLength(leastLength);
        _fft = workspace.Fft(Length);
        _response = workspace.Allocate<float>(Length);
        _lines = workspace.NewScratch(Length * FftBatch.Floats);
        _spectra = workspace.NewScratch(Length * FftBatch.Floats);
    }

    /// <summary>The padded length. Frequency k is k/Length cycles a sample.</summary>
    public int Length { get; }

    /// <summary>Sets the gain at frequencies ±k, for k from 0 to Length/2.</summary>
    public void SetGain(int k, double gain) => _response[k] = _response[(Length - k) % Length] = (float)(gain / Length);

    /// <summary>Sets the gains to the spectrum of an even kernel, times a window over frequencies from 0 to ½.</summary>
    public void SetKernel(Func<int, double> kernel, Func<double, double> window)
    {
        _lines.Row(0).Clear();
        for (int i = 0; i < Length; i++)
        {
            _lines[0][i * FftBatch.Floats] = (float)kernel(Math.Min(i, Length - i));
        }

        _fft.Transform(_lines[0], _spectra[0], FftDirection.Forward);
        for (int k = 0; k <= Length / 2; k++)
        {
            SetGain(k, _spectra[0][k * FftBatch.Floats] * window((double)k / Length));
        }
    }

    /// <summary>Filters the rows of one <see cref="RowBlocks"/> item, in place if need be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<V>(Plane source, Plane destination, int item, int worker)
        where V : struct, ILanes<V>
    {
        const int Floats = FftBatch.Floats;
        (int first, int end) = RowBlocks.Rows(item, source.Rows);
        int rows = end - first, columns = source.Columns;
        float* lines = _lines[worker], spectra = _spectra[worker];
        var batch = new Plane(lines, columns, rows, Floats);

        _lines.Row(worker)[(rows == Floats ? columns * Floats : 0)..].Clear();
        Transposition.Copy(source.Slice(first, rows, 0, columns), batch);
        _fft.Transform(lines, spectra, FftDirection.Forward);
        for (int k = 0; k < Length; k++)
        {
            V gain = _response[k];
            for (int lane = 0; lane < Floats; lane += V.Count)
            {
                (V.Load(spectra + k * Floats + lane) * gain).Store(spectra + k * Floats + lane);
            }
        }

        _fft.Transform(spectra, lines, FftDirection.Inverse);
        Transposition.Copy(batch, destination.Slice(first, rows, 0, columns));
    }
}
