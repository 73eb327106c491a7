using static Tomolet.Tests.Numbers;
using static Tomolet.Tests.Scans;

namespace Tomolet.Tests.Operators;

[Trait("Category", "Kernel")]
public class FbpTests
{
    private static readonly ReconstructionOptions Fbp = new() { Method = Method.Fbp };

    public static TheoryData<double[]> AngleSets =>
    [
        (double[])[.. Enumerable.Range(0, 120).Select(i => i * 3.0)],
        (double[])[.. Enumerable.Range(0, 135).Select(i => i * 2.0)],
        (double[])[.. Enumerable.Range(0, 180).Select(i => i * 0.5).Concat(Enumerable.Range(0, 30).Select(i => 90 + i * 3.0))],
        (double[])[.. Enumerable.Range(0, 90).Select(i => i * 2.0).Concat(Enumerable.Repeat(40.0, 30))],
        (double[])[.. Enumerable.Range(0, 150).Select(i => i * 111.246)],
    ];

    [Theory]
    [InlineData(64, Method.Fbp)]
    [InlineData(65, Method.Fbp)]
    [InlineData(64, Method.Complementary)]
    [InlineData(65, Method.Complementary)]
    public void A_centred_disc_comes_back_centred(int size, Method method)
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 180, 3), size);
        float[] image = Solve(geometry, new ImageGrid(size, size), Disc(1, 20).Project(geometry), new() { Method = method });
        double mass = image.Sum();
        Assert.Equal((size - 1) / 2.0, image.Select((value, i) => (double)value * (i % size)).Sum() / mass, 0.02);
        Assert.Equal((size - 1) / 2.0, image.Select((value, i) => (double)value * (i / size)).Sum() / mass, 0.02);
    }

    [Theory]
    [InlineData(0.5, Method.Fbp)]
    [InlineData(1, Method.Fbp)]
    [InlineData(2, Method.Fbp)]
    [InlineData(0.5, Method.Complementary)]
    [InlineData(1, Method.Complementary)]
    [InlineData(2, Method.Complementary)]
    public void Attenuation_does_not_depend_on_the_pixel_size(double binsInAPixel, Method method)
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 180, 3), 64, 0.25);
        var grid = new ImageGrid((int)(64 / binsInAPixel), (int)(64 / binsInAPixel), 0.25 * binsInAPixel);
        float[] image = Solve(geometry, grid, Disc(0.02, 6).Project(geometry), new() { Method = method });
        Assert.Equal(0.02, MeanWithin(image, grid, 4.5), 0.0002);
    }

    [Theory]
    [MemberData(nameof(AngleSets))]
    public void Uneven_repeated_and_wrapped_angles_give_the_even_scans_image(double[] degrees)
    {
        ParallelGeometry even = new(Angles.DegreeRange(0, 180, 1), 92), odd = new(Angles.FromDegrees(degrees), 92);
        var phantom = new Simulation.EllipsePhantom([new(1, 3, -2, 22, 9, 30)]);
        var hann = Fbp with { Filter = RampFilter.Hann };
        Assert.InRange(
            Error(Solve(odd, Grid, phantom.Project(odd), hann), Solve(even, Grid, phantom.Project(even), hann)), 0, 0.05);
    }

    [Fact]
    public void Views_at_the_edge_of_a_missing_wedge_weigh_no_more_than_the_rest()
    {
        double[] degrees = [.. Enumerable.Range(-65, 130).Where(angle => angle is < 0 or > 20)];
        Assert.All(
            new ViewSpacing(Angles.FromDegrees(degrees), Math.PI).Weights, weight => Assert.Equal(Math.PI / 180, weight, 1e-9));
    }

    [Theory]
    [InlineData(RampFilter.Ramp, 1)]
    [InlineData(RampFilter.SheppLogan, 0.9003)]
    [InlineData(RampFilter.Cosine, 0.7071)]
    [InlineData(RampFilter.Hamming, 0.54)]
    [InlineData(RampFilter.Hann, 0.5)]
    public void A_filter_scales_a_wave_of_a_quarter_cycle_by_its_window(RampFilter filter, double window)
    {
        var geometry = new ParallelGeometry(Angles.FromDegrees(0), 401);
        float[] wave = [.. Enumerable.Range(0, 401).Select(bin => float.CosPi(bin / 2f))];
        Assert.Equal(Math.PI * 0.25 * window, Solve(geometry, new ImageGrid(1, 1), wave, Fbp with { Filter = filter })[0], 0.001);
    }

    [Fact]
    public void The_image_sums_to_what_a_view_does_even_with_corners_past_the_detector()
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(0, 180, 1), 64, center: 29.3);
        Assert.Equal(1, Solve(geometry, Grid, Disc(1, 20).Project(geometry), Fbp).Sum() / (Math.PI * 400), 0.005);
    }
}
