using Tomolet.Simulation;

namespace Tomolet.Tests;

public class EllipsePhantomTests
{
    [Fact]
    public void A_disc_projects_to_its_chords_about_where_its_centre_lands()
    {
        var geometry = new ParallelGeometry(Angles.FromDegrees(0, 90), bins: 41, binSize: 0.5, center: 18);
        float[] sinogram = new EllipsePhantom([new Ellipse(2, X: 3, Y: -1, 5, 5, 0)]).Project(geometry);

        Assert.Equal(20, sinogram[18 + 6], 1e-5);
        Assert.Equal(16, sinogram[18 + 6 + 6], 1e-5);
        Assert.Equal(20, sinogram[41 + 18 - 2], 1e-5);
        Assert.Equal(0, sinogram[41 + 18 + 9]);
    }

    [Fact]
    public void A_turned_ellipse_covers_the_pixels_that_point_sampling_finds()
    {
        var grid = new ImageGrid(24, 17, pixelSize: 0.5);
        float[] image = new EllipsePhantom([new Ellipse(1, X: 1.5, Y: 1, SemiX: 6, SemiY: 1.5, Degrees: 30)]).Rasterise(grid);

        var (sin, cos) = Math.SinCos(Math.PI / 6);
        for (int i = 0; i < image.Length; i++)
        {
            double covered = Enumerable.Range(0, 1600).Count(sample =>
            {
                double x = (i % 24 - 12 + (sample % 40 + 0.5) / 40) * 0.5 - 1.5;
                double y = (8.5 - i / 24 - (sample / 40 + 0.5) / 40) * 0.5 - 1;
                return double.Hypot((x * cos + y * sin) / 6, (y * cos - x * sin) / 1.5) < 1;
            });
            Assert.Equal(covered / 1600, image[i], 0.04);
        }
    }

    [Fact]
    public void A_turned_ellipse_is_longest_along_its_own_axis()
    {
        var geometry = new ParallelGeometry(Angles.FromDegrees(30, 120), bins: 1);

        Assert.Equal([3f, 12f], new EllipsePhantom([new Ellipse(1, 0, 0, 6, 1.5, Degrees: 30)]).Project(geometry));
    }

    [Fact]
    public void The_thorax_spans_zero_to_one_and_every_view_carries_its_mass()
    {
        var phantom = EllipsePhantom.Thorax(256);
        float[] image = phantom.Rasterise(new ImageGrid(256, 256));
        float[] sinogram = phantom.Project(new ParallelGeometry(Angles.DegreeRange(0, 180, 20), bins: 256));

        Assert.Equal((0, 1), (image.Min(), image.Max()));
        Assert.All(sinogram.Chunk(256), view => Assert.Equal(1, view.Sum() / image.Sum(), 2e-3));
    }
}
