using Tomolet.Preprocessing;

namespace Tomolet.Tests;

public class FlatFieldTests
{
    private static readonly float[] Flat = [1100, 2100, 1100, 600, 1100], Dark = [100, 100, 100, 100, 100];

    [Fact]
    public void The_Beer_Lambert_law_is_undone_in_place()
    {
        float[] integrals = [0, 0.5f, 1, 2, -0.1f, 3, 2, 1, 0.25f, 0];
        float[] counts = [.. integrals.Select((value, i) => Dark[i % 5] + (Flat[i % 5] - Dark[i % 5]) * MathF.Exp(-value))];

        Assert.Equal(0, FlatField.ToLineIntegrals(counts, Flat, Dark, counts));
        Assert.Equal(integrals, counts, (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void Counts_without_a_logarithm_are_interpolated_and_counted()
    {
        float three = 100 + 500 * MathF.Exp(-3);
        float[] counts = [1100, 100, -5, three, 0, 0, 0, 0, 0, 0], sinogram = new float[10];

        Assert.Equal(8, FlatField.ToLineIntegrals(counts, Flat, Dark, sinogram));
        Assert.Equal([0, 1, 2, 3, 3, 0, 0, 0, 0, 0], sinogram, (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Theory]
    [InlineData(5, 20)]
    [InlineData(5, 2)]
    [InlineData(10, 20)]
    public void A_dead_bin_in_the_flat_is_repaired(float flat, float count)
    {
        float[] counts = [count, 60];

        Assert.Equal(1, FlatField.ToLineIntegrals(counts, [flat, 110], [10, 10], counts));
        Assert.All(counts, value => Assert.Equal(Math.Log(2), value, 1e-6));
    }

    [Fact]
    public void Nothing_is_allocated()
    {
        float[] counts = [500, 0, 500, 500, 500], sinogram = new float[5];
        FlatField.ToLineIntegrals(counts, Flat, Dark, sinogram);

        long before = GC.GetAllocatedBytesForCurrentThread();
        FlatField.ToLineIntegrals(counts, Flat, Dark, sinogram);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Wrong_lengths_overlap_and_NaN_are_refused()
    {
        var buffer = new float[11];

        Assert.Throws<ArgumentException>(() => FlatField.ToLineIntegrals(buffer, Flat, Dark, buffer));
        Assert.Throws<ArgumentException>(() => FlatField.ToLineIntegrals(Flat, Flat, [0], new float[5]));
        Assert.Throws<ArgumentException>(() => FlatField.ToLineIntegrals(Flat, Flat, Dark, buffer));
        Assert.Throws<ArgumentException>(() => FlatField.ToLineIntegrals(buffer.AsSpan(..10), Flat, Dark, buffer.AsSpan(1..)));
        Assert.Throws<ArgumentException>(() => FlatField.ToLineIntegrals([float.NaN], [2], [1], new float[1]));
    }
}
