using Tomolet.Curvelets;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>The part of a file that is to be reconstructed, and the geometry that it was measured in.</summary>
/// <remarks><c>Measured</c> is the mask over the chosen views, or empty if every value was measured.</remarks>
internal sealed record Scan(
    Sinograms Sinograms, int[] Views, int[] Slices, ScanGeometry Geometry, ImageGrid Grid, bool[] Measured)
{
    public static void WarnOfRepairs(long repaired, long total, Terminal terminal)
    {
        if (repaired > 0)
        {
            terminal.Warn($"{repaired} of {total} counts were zero or negative after dark subtraction, or had such a flat; "
                + "they were interpolated from neighbouring bins.");
        }
    }

    /// <inheritdoc cref="Sinograms.Read"/>
    public int Read(int slice, Span<float> sinogram) => Sinograms.Read(slice, Views, sinogram, Measured);

    /// <summary>The tiling that a frame has on this scan.</summary>
    public Tiling Tile(CurveletOptions frame) => new(Math.Min(Grid.Width, Grid.Height), VisibleWedge.Of(Geometry), frame);
}
