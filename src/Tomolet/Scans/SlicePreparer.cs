using System.Numerics.Tensors;
using Tomolet.Preprocessing;
using Tomolet.Vectorization;

namespace Tomolet.Scans;

/// <summary>Takes a slice from its source to the sinogram that is solved. It owns its buffers, so it serves one thread.</summary>
internal sealed class SlicePreparer
{
    /// <summary>Padding adds one part in this many of the detector at each end.</summary>
    private const int PaddingRatio = 4;

    private readonly ScanOptions _options;
    private readonly bool[] _measured;
    private readonly StripeFilter? _stripes;
    private readonly MetalShadows? _metal;
    private readonly int _binnedBins, _margin;
    private float[] _binned = [];
    private float[]? _clean;
    private StripeRemover? _remover;
    private bool[] _trusted = [];
    private int _trustedLines;
    private bool _sawStarved;

    public SlicePreparer(SinogramReader reader, ScanOptions options)
    {
        (Reader, _options, _measured) = (reader, options, reader.Measured);
        _binnedBins = reader.Bins / Require.InRange(options.Binning, 1, reader.Bins, "--binning");
        _margin = options.Pad ? (_binnedBins + PaddingRatio - 1) / PaddingRatio : 0;
        MemoryCheck.Require(Bytes + reader.Bytes, "take fewer --views, or crop the projections", options.MemoryLimit);
        _stripes = options.Rings ? new StripeFilter(reader.Views, reader.Bins) : null;
        _metal = options.StarvedAbove is { } limit ? new MetalShadows(reader.Bins, (float)limit) : null;
    }

    public SinogramReader Reader { get; }

    /// <summary>The bins of a prepared row.</summary>
    public int Bins => _binnedBins + 2 * _margin;

    /// <summary>Whether a step needs all the views of a row, so that <see cref="ReadView"/> cannot be used.</summary>
    public bool ComparesViews => _options.Outliers || _options.Rings || _options.Stripes;

    /// <summary>The scan with the best centre so far, about which the removal of stripes spares what is round.</summary>
    public ScanGeometry? Axis
    {
        get;
        set => (field, _remover) = (value, null);
    }

    /// <summary>Which values of the slice that was read last are measured and not starved; empty if all are.</summary>
    public ReadOnlySpan<bool> Trusted => _sawStarved ? _trusted : _measured;

    /// <summary>The coefficient of beam hardening.</summary>
    public double Hardening { get; set; }

    /// <summary>The material whose law is undone last, once it has been estimated from what the other steps give.</summary>
    public SingleMaterial? Material { get; set; }

    /// <summary>Whether the object reached past the detector in any slice that was read.</summary>
    public bool SawCutOff { get; set; }

    /// <summary>Whether that has a known cause, which padding would not cure.</summary>
    public bool IsCutOffExplained { get; set; }

    /// <summary>Whether any value that was prepared is not zero.</summary>
    public bool SawData { get; set; }

    /// <summary>About the most memory that the steps take: two sinograms, and four more to remove rings or stripes.</summary>
    public long Bytes => (_options.Rings || _options.Stripes ? 6L : 2L) * sizeof(float) * Reader.Views * Reader.Bins;

    /// <summary>The same steps with their own buffers, so that another thread can <see cref="Prepare"/> slices.</summary>
    public SlicePreparer Fork() => new(Reader, _options) { Hardening = Hardening, Material = Material, Axis = Axis };

    /// <summary>What the steps make of the source's geometry.</summary>
    public ScanGeometry Apply(ScanGeometry geometry) => Detector.Pad(Detector.Bin(geometry, _options.Binning), _margin);

    /// <summary>The same for a cone, whose rows are binned too.</summary>
    public ConeGeometry Apply(ConeGeometry geometry) =>
        geometry.Window(0, geometry.Rows / _options.Binning, -_margin * _options.Binning, Bins, _options.Binning);

    /// <summary>The mask of the result: a joined bin needs all its parts, and padding follows the bin that it extends.</summary>
    public bool[] Mask()
    {
        var mask = new bool[_measured.Length == 0 ? 0 : Reader.Views * Bins];
        ShapeMask(_measured, mask);
        return mask;
    }

    /// <summary>The same for the lines that were prepared last, without their starved rays; empty if they had none.</summary>
    public bool[] StarvedMask()
    {
        var mask = new bool[_sawStarved ? _trustedLines * Bins : 0];
        ShapeMask(_trusted, mask);
        return mask;
    }

    /// <summary>A slice with the detector's faults repaired, still in the source's bins. It lasts until the next read.</summary>
    public float[] ReadClean(int slice, out int repaired)
    {
        _clean ??= new float[Reader.Views * Reader.Bins];
        repaired = Reader.Read(slice, _clean);
        Clean(_clean);
        return _clean;
    }

    /// <summary>
    /// The same, to find the axis in. A metal's trace that runs off the detector is bridged from one side, and so unlike its
    /// opposite; it is then drawn in again.
    /// </summary>
    public float[] ReadForAxis(int slice)
    {
        float[] clean = ReadClean(slice, out _);
        bool IsStarved(int i) => !_trusted[i] && (_measured is [] || _measured[i]);
        if (_sawStarved && Enumerable.Range(0, Reader.Views)
            .Any(view => IsStarved(view * Reader.Bins) || IsStarved((view + 1) * Reader.Bins - 1)))
        {
            float level = TensorPrimitives.Max<float>(clean);
            for (int i = 0; i < clean.Length; i++)
            {
                clean[i] = IsStarved(i) ? level : clean[i];
            }
        }

        return clean;
    }

    /// <inheritdoc cref="SinogramReader.Read"/>
    public int Read(int slice, Span<float> sinogram)
    {
        Shape(ReadClean(slice, out int repaired), sinogram);
        return repaired;
    }

    /// <summary>Reads some rows of one chosen view into <paramref name="raw"/>, and prepares each.</summary>
    /// <inheritdoc cref="SinogramReader.Read"/>
    public int ReadView(int index, int firstRow, Span<float> raw, Span<float> picture)
    {
        int repaired = Reader.ReadView(index, firstRow, raw);
        BridgeGaps(raw, index);
        Shape(raw, picture);
        return repaired;
    }

    /// <summary>Prepares what the reader gave, and overwrites <paramref name="data"/>.</summary>
    public void Prepare(float[] data, Span<float> sinogram)
    {
        Clean(data);
        Shape(data, sinogram);
    }

    /// <summary>Warns of what was met in reading this many rows.</summary>
    public void WarnOfData(long repaired, long rows, Action<ScanWarning> warn)
    {
        if (repaired > 0)
        {
            warn(new("dark-counts", $"{repaired} of {(long)Reader.Views * Reader.Bins * rows} counts were zero or negative "
                + "after dark subtraction, or had such a flat; they were interpolated from neighbouring bins."));
        }

        if (SawCutOff && !_options.Pad && !IsCutOffExplained)
        {
            warn(new("cut-off", "The data look cut off: they do not fall to zero at the detector's ends. If the object is wider "
                + "than the detector, " + (_options.Reconstruction.Method == Method.Fbp ? "add --pad" : "its outside is a guess")
                + "; if they are counts or transmission, add --flats or --log."));
        }
    }

    private void ShapeMask(ReadOnlySpan<bool> raw, Span<bool> mask)
    {
        for (int i = 0, width = Bins; i < mask.Length; i++)
        {
            int bin = Math.Clamp(i % width - _margin, 0, _binnedBins - 1);
            mask[i] = !raw.Slice(i / width * Reader.Bins + bin * _options.Binning, _options.Binning).Contains(false);
        }
    }

    /// <summary>The steps look at neighbours, so what was not measured needs a value that does not stand out.</summary>
    /// <param name="lines">The rows of one view, or else the views of one row.</param>
    /// <param name="view">The index of that one view.</param>
    private void BridgeGaps(Span<float> lines, int? view)
    {
        (_trustedLines, _sawStarved) = (lines.Length / Reader.Bins, false);
        _trusted = _metal is null || _trusted.Length >= lines.Length ? _trusted : new bool[lines.Length];
        for (int index = 0; index < _trustedLines; index++)
        {
            Span<float> line = lines.Slice(index * Reader.Bins, Reader.Bins);
            ReadOnlySpan<bool> measured = Reader.MeasuredIn(view ?? index);
            for (int bin = 0; bin < measured.Length; bin++)
            {
                line[bin] = measured[bin] ? line[bin] : float.NaN;
            }

            if (_metal is not null)
            {
                _sawStarved |= _metal.Blank(line);
                TensorPrimitives.IsFinite<float>(line, _trusted.AsSpan(index * Reader.Bins, Reader.Bins));
            }

            if (_metal is not null || measured.Contains(false))
            {
                Gaps.Bridge(line);
            }
        }
    }

    private void Clean(float[] data)
    {
        int bins = Reader.Bins;
        BridgeGaps(data, view: null);
        Gaps.BridgeViews(data, _measured, bins);
        if (ComparesViews)
        {
            Defects.RepairDeadBins(data, bins);
        }

        if (_options.Outliers)
        {
            Defects.RemoveOutliers(data, bins);
        }

        if (_options.Stripes && Axis is not null)
        {
            (_remover ??= new StripeRemover(Axis)).Apply(data, Trusted);
        }

        _stripes?.Apply(data);
    }

    private void Shape(Span<float> clean, Span<float> sinogram)
    {
        SawCutOff = SawCutOff || Detector.LooksCutOff(clean, Reader.Bins);
        SawData = SawData || !TensorPrimitives.IsZeroAll<float>(clean);
        double weight = Hardening, largest = TensorPrimitives.Max<float>(clean);
        BeamHardening.Correct(clean, weight, clean);
        if (1 + 2 * weight * Math.Max(0, largest) <= 0 || !TensorPrimitives.IsFiniteAll<float>(clean))
        {
            throw Require.Refusal(
                nameof(ScanOptions.BeamHardening),
                $"--beam-hardening {weight} folds or overflows line integrals of up to {largest:G4}; give a value nearer 0.");
        }

        if (_options.Binning > 1)
        {
            int length = clean.Length / Reader.Bins * _binnedBins;
            _binned = _binned.Length < length ? new float[length] : _binned;
            Detector.Bin(clean, Reader.Bins, _options.Binning, _binned.AsSpan(0, length));
            clean = _binned.AsSpan(0, length);
        }

        Detector.Pad(clean, _binnedBins, _margin, sinogram);
        Material?.Linearize(sinogram, sinogram);
    }
}
