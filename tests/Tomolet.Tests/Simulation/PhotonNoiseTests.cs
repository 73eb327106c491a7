using Tomolet.Simulation;

namespace Tomolet.Tests;

public class PhotonNoiseTests
{
    [Theory]
    [InlineData(0.7)]
    [InlineData(9.9)]
    [InlineData(10)]
    [InlineData(300)]
    public void Counts_follow_the_Poisson_distribution(double mean)
    {
        const int Draws = 200_000;
        var sampler = new PoissonSampler(seed: 1);
        var histogram = new int[500];
        for (int draw = 0; draw < Draws; draw++)
        {
            histogram[(int)sampler.Next(mean)]++;
        }

        double expected = Draws * Math.Exp(-mean);
        for (int count = 0; count < histogram.Length; expected *= mean / ++count)
        {
            Assert.Equal(expected, histogram[count], 4.5 * Math.Sqrt(expected) + 2);
        }
    }

    [Fact]
    public void Line_integrals_keep_their_mean_and_gain_the_predicted_variance()
    {
        float[] sinogram = [.. Enumerable.Repeat(50f, 100_000)];

        Assert.Equal(0, PhotonNoise.Apply(sinogram, photons: 1e4, attenuation: 0.02, seed: 3));

        double variance = 1 / (1e4 * Math.Exp(-1) * 0.02 * 0.02);
        Assert.Equal(50, sinogram.Average(), 0.02);
        Assert.Equal(variance, sinogram.Average(value => Math.Pow(value - 50, 2)), 0.02 * variance);
    }

    [Fact]
    public void A_seed_gives_the_same_counts_in_every_release()
    {
        var sampler = new PoissonSampler(seed: 42);

        Assert.Equal([2, 27, 3070, 3001646], new[] { 3.0, 30, 3e3, 3e6 }.Select(mean => sampler.Next(mean)).ToArray());
    }

    [Fact]
    public void A_ray_without_photons_stays_finite_and_is_counted()
    {
        float[] sinogram = [0, 1e6f];

        Assert.Equal(1, PhotonNoise.Apply(sinogram, photons: 100, attenuation: 0.5, seed: 0));
        Assert.Equal(Math.Log(100) / 0.5, sinogram[1], 1e-5);
    }

    [Theory]
    [InlineData(0, 0.02, 1)]
    [InlineData(100, 0, 1)]
    [InlineData(100, 0.02, float.NaN)]
    [InlineData(100, 0.02, -1e6)]
    public void Impossible_settings_are_refused(double photons, double attenuation, float value) =>
        Assert.Throws<ArgumentException>(() => PhotonNoise.Apply([value], photons, attenuation, seed: 0));
}
