using Tomolet.Curvelets;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>The part of a file that is to be reconstructed, and its geometry.</summary>
/// <param name="Sinograms">The file.</param>
/// <param name="Views">The chosen views.</param>
/// <param name="Slices">The chosen slices.</param>
/// <param name="Scanner">The geometry in the file's bins, which is what flags and reports count.</param>
/// <param name="Output">The grid of the result.</param>
/// <param name="Pipeline">What is done to each slice before it is solved.</param>
internal sealed record Scan(
    Sinograms Sinograms, int[] Views, int[] Slices, ScanGeometry Scanner, ImageGrid Output, Pipeline Pipeline)
{
    /// <summary>The geometry of what <see cref="Read"/> gives.</summary>
    public ScanGeometry Geometry { get; } = Pipeline.Apply(Scanner);

    /// <summary>The mask over what <see cref="Read"/> gives, or empty if every value was measured.</summary>
    public bool[] Measured { get; } = Pipeline.Mask();

    /// <summary>
    /// The grid that is solved on. With padding it covers the whole object, whose mass would else pile up at the rim.
    /// </summary>
    public ImageGrid Grid => new(Output.Width + 2 * Margin, Output.Height + 2 * Margin, Output.PixelSize);

    /// <summary>The pixels that <see cref="Grid"/> has beyond each side of the result.</summary>
    public int Margin
    {
        get
        {
            double reach = Geometry.Bins * Geometry.BinSizeAtAxis / 2;
            reach = Geometry is FanGeometry fan ? Math.Min(reach, 0.7 * fan.SourceOrigin) : reach;
            return Pipeline.Steps.Pad ? (int)Math.Clamp(reach / Output.PixelSize - Output.Width / 2.0, 0, ImageGrid.MaxSize) : 0;
        }
    }

    /// <summary>Warns of what was met in reading this many slices.</summary>
    public void WarnOfData(long repaired, int slices, Terminal terminal)
    {
        if (repaired > 0)
        {
            terminal.Warn($"{repaired} of {(long)Scanner.Length * slices} counts were zero or negative after dark subtraction, "
                + "or had such a flat; they were interpolated from neighbouring bins.");
        }

        if (Pipeline.SawCutOff && !Pipeline.Steps.Pad)
        {
            terminal.Warn("The data look cut off: they do not fall to zero at the detector's ends. If the object is wider than "
                + "the detector, add --pad; if they are counts or transmission, add --flats or --log.");
        }
    }

    /// <inheritdoc cref="Sinograms.Read"/>
    public int Read(int slice, Span<float> sinogram) => Pipeline.Read(slice, sinogram);

    /// <summary>Cuts the result out of an image on <see cref="Grid"/>, which it reuses if there is no margin.</summary>
    public float[] Crop(float[] image) => Margin == 0 ? image : Crop(image, new float[Output.Length]);

    /// <summary>Cuts the result out of an image on <see cref="Grid"/> into <paramref name="result"/>, and returns that.</summary>
    public float[] Crop(ReadOnlySpan<float> image, float[] result)
    {
        (int margin, int width) = (Margin, Grid.Width);
        for (int row = 0; row < Output.Height; row++)
        {
            image.Slice((row + margin) * width + margin, Output.Width).CopyTo(result.AsSpan(row * Output.Width));
        }

        return result;
    }

    /// <summary>The tiling that a frame has on this scan.</summary>
    public Tiling Tile(CurveletOptions frame) => new(Math.Min(Grid.Width, Grid.Height), VisibleWedge.Of(Geometry), frame);
}
