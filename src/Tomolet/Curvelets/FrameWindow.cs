using System.Runtime.CompilerServices;
using Tomolet.Fourier;
using Tomolet.Vectorization;

namespace Tomolet.Curvelets;

/// <summary>A tile's window as a sparse map between the image's spectrum and a block's.</summary>
internal sealed unsafe class FrameWindow
{
    private readonly Entry* _entries;
    private readonly int _count;

    /// <summary>What the block gives back at each entry, kept apart so that blocks can be added in a fixed order.</summary>
    private readonly float* _returned;

    /// <summary>The first entry in each batch of the image's spectrum.</summary>
    private readonly int[] _batchStarts;

    private readonly bool _imaginary;

    public FrameWindow(Tile tile, List<Frequency> frequencies, Fft2D image, Fft2D block, bool imaginary, Workspace workspace)
    {
        (Tile, _count, _imaginary) = (tile, frequencies.Count, imaginary);
        _entries = workspace.Allocate<Entry>(_count);
        _returned = workspace.Allocate<float>(2L * _count);
        _batchStarts = new int[image.SpectrumBatches + 1];
        // Each transform between the image and the block is made unitary here, once for each direction.
        double unitary = 1 / ((double)image.Rows * image.Columns * block.Rows * block.Columns);
        for (int i = 0; i < _count; i++)
        {
            (int index, short row, short column, float share) = frequencies[i];
            int local = Fft2D.SpectrumIndex(
                FrameLayout.Wrap(row, block.Rows), FrameLayout.Wrap(column, block.Columns), block.Columns);
            _entries[i] = new Entry(index, local, (float)Math.Sqrt(share * unitary));
            _batchStarts[index / (image.Columns * FftBatch.Lines) + 1]++;
        }

        for (int batch = 0; batch < image.SpectrumBatches; batch++)
        {
            _batchStarts[batch + 1] += _batchStarts[batch];
        }
    }

    public static int BytesForEachFrequency => sizeof(Entry) + 2 * sizeof(float);

    public Tile Tile { get; }

    public void MarkBatches(bool[] batches, int blockColumns)
    {
        for (int i = 0; i < _count; i++)
        {
            batches[_entries[i].Local / (blockColumns * FftBatch.Lines)] = true;
        }
    }

    /// <summary>Adds the windowed spectrum, times i for an imaginary part, to the block's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cut(float* spectrum, float* local)
    {
        (nint real, nint imaginary, float sign) = _imaginary ? (1, 0, -1f) : (0, 1, 1f);
        for (Entry* entry = _entries, end = entry + _count; entry < end; entry++)
        {
            float* from = spectrum + 2 * (nint)entry->Spectrum, to = local + 2 * (nint)entry->Local;
            to[real] += entry->Weight * from[0];
            to[imaginary] += sign * entry->Weight * from[1];
        }
    }

    /// <summary>The adjoint of <see cref="Cut"/>, up to the addition that <see cref="Paste"/> does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Collect(float* local)
    {
        (nint real, nint imaginary, float sign) = _imaginary ? (1, 0, -1f) : (0, 1, 1f);
        float* to = _returned;
        for (Entry* entry = _entries, end = entry + _count; entry < end; entry++, to += 2)
        {
            float* from = local + 2 * (nint)entry->Local;
            to[0] = entry->Weight * from[real];
            to[1] = sign * entry->Weight * from[imaginary];
        }
    }

    /// <summary>Adds what was collected for one batch of the image's spectrum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Paste(int batch, float* spectrum)
    {
        float* from = _returned + 2 * (nint)_batchStarts[batch];
        Entry* end = _entries + _batchStarts[batch + 1];
        for (Entry* entry = _entries + _batchStarts[batch]; entry < end; entry++, from += 2)
        {
            float* to = spectrum + 2 * (nint)entry->Spectrum;
            to[0] += from[0];
            to[1] += from[1];
        }
    }

    private readonly record struct Entry(int Spectrum, int Local, float Weight);
}
