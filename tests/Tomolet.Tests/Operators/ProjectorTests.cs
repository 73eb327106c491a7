using CommunityToolkit.HighPerformance;
using CsCheck;
using Tomolet.Simulation;
using static Tomolet.Tests.Numbers;

namespace Tomolet.Tests.Operators;

[Trait("Category", "Kernel")]
public class ProjectorTests
{
    private static readonly Gen<(ParallelGeometry, ImageGrid)> Shapes = Gen.Select(
        Gen.Int[1, 150], Gen.Int[1, 150], Gen.Int[1, 170],
        Gen.Double[-400, 400].Array[1, 12], Gen.Double[0.3, 3], Gen.Double[-0.2, 1.2],
        (width, height, bins, degrees, binSize, center) =>
            (new ParallelGeometry(Angles.FromDegrees(degrees), bins, 0.7 * binSize, center * bins),
                new ImageGrid(width, height, 0.7)));

    [Fact]
    public void Back_is_the_adjoint_of_forward() => Shapes.ForAll(60, shape =>
    {
        using var projector = new Projector(shape.Item1, shape.Item2, OneThread);
        float[] x = Noise(shape.Item2.Length, 1), y = Noise(shape.Item1.Length, 2);
        // Back first: what it leaves in shared buffers must not reach the forward projection.
        float[] back = projector.Back(y);
        AssertAdjoint(x, projector.Forward(x), y, back);
    });

    [Fact]
    public void Forward_agrees_with_a_double_precision_reference() => Shapes.ForAll(25, shape =>
    {
        using var projector = new Projector(shape.Item1, shape.Item2, OneThread);
        float[] image = Noise(shape.Item2.Length, 3);
        Assert.InRange(Error(projector.Forward(image), ReferenceProjector.Parallel(image, shape.Item1, shape.Item2)), 0, 1e-5);
    });

    [Fact]
    public void More_views_than_a_block_stay_adjoint()
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 180, 0.5), 60);
        using var projector = new Projector(geometry, new ImageGrid(41, 37), OneThread);
        float[] x = Noise(41 * 37, 1), y = projector.Forward(x);
        AssertAdjoint(x, y, y, projector.Back(y));
    }

    [Theory]
    [InlineData(1001, 970)]
    [InlineData(1450, 1531)]
    [InlineData(1931, 2050)]
    public void Large_images_stay_adjoint_in_their_larger_patches(int width, int height)
    {
        var angles = Angles.DegreeRange(3, 180, 22);
        ScanGeometry[] scans = [new ParallelGeometry(angles, 2901), new FanGeometry(angles, 2901, 1.5, 6e3, 9e3)];
        foreach (ScanGeometry scan in scans)
        {
            using var projector = new Projector(scan, new ImageGrid(width, height));
            float[] x = Noise(width * height, 1), y = projector.Forward(x);
            AssertAdjoint(x, y, y, projector.Back(y));
        }
    }

    [Theory]
    [InlineData(1, 729)]
    [InlineData(0.5, 1100)]
    [InlineData(2, 301)]
    public void Ellipses_project_to_their_analytic_integrals(double binSize, int bins)
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 360, 15), bins, binSize, bins / 2 + 3.3);
        var grid = new ImageGrid(512, 512);
        var phantom = EllipsePhantom.Thorax(512);
        using var projector = new Projector(geometry, grid);
        Assert.InRange(Error(projector.Forward(phantom.Rasterise(grid)), phantom.Project(geometry)), 0, 0.01);
    }

    [Fact]
    public void A_point_lands_where_the_convention_says()
    {
        var geometry = new ParallelGeometry(Angles.FromDegrees(0, 90, 180, 270), 41);
        using var projector = new Projector(geometry, new ImageGrid(21, 21), OneThread);
        float[] image = new float[21 * 21];
        image[3 * 21 + 14] = 1; // x = 4, y = 7
        Assert.Equal([24, 27, 16, 13], projector.Forward(image).Chunk(41).Select(view => Array.IndexOf(view, view.Max())));
    }

    [Fact]
    public void Row_strides_are_honoured_even_side_by_side_in_one_buffer()
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 180, 9), 25);
        using var projector = new Projector(geometry, new ImageGrid(17, 20), OneThread);
        float[] buffer = Noise(20 * 45, 4), before = [.. buffer];
        float[] image = new float[17 * 20], sinogram = new float[geometry.Length];
        Span2D<float> whole = buffer.AsSpan().AsSpan2D(20, 45);
        whole[.., ..17].CopyTo(image);

        projector.Forward(whole[.., ..17], whole[.., 18..43]);

        whole[.., 18..43].CopyTo(sinogram);
        Assert.Equal(projector.Forward(image), sinogram);
        Assert.All(
            Enumerable.Range(0, buffer.Length).Where(i => i % 45 is < 18 or >= 43), i => Assert.Equal(before[i], buffer[i]));
    }
}
