using static Tomolet.Tests.Scans;

namespace Tomolet.Tests.Solvers;

public class PriorTests
{
    private static readonly bool[] Body = [.. Truth.Select(value => value > 0)];

    [Theory]
    [MemberData(nameof(Methods), MemberType = typeof(Scans))]
    public void Bounds_and_support_hold_and_a_true_support_helps(Method method)
    {
        var options = new ReconstructionOptions { Method = method };
        float[] data = Noisy(Limited);
        float[] bounded = Solve(Limited, Grid, data, options with { LowerBound = 0.2, UpperBound = 0.6, Support = Body });
        Assert.All(bounded.Zip(Body), pixel => Assert.InRange(pixel.First, pixel.Second ? 0.2f : 0, pixel.Second ? 0.6f : 0));

        // Over 130° positivity alone finds this outline, so a support has something to add only in a narrower scan.
        var narrow = new ParallelGeometry(Angles.DegreeRange(-30, 30, 2), 92);
        double unaided = Psnr(Solve(narrow, Grid, Noisy(narrow), options));
        double aided = Psnr(Solve(narrow, Grid, Noisy(narrow), options with { Support = Body }));
        bool onlyMasksItsResult = method is Method.Fbp or Method.L1;
        Assert.InRange(aided - unaided, onlyMasksItsResult ? 0.1 : 1, 100);
    }

    [Fact]
    public void A_negative_lower_bound_lifts_positivity()
    {
        float[] negated = [.. Noisy(Limited).Select(value => -value)];
        Assert.InRange(
            Psnr([.. Solve(Limited, Grid, negated, new() { LowerBound = double.NegativeInfinity }).Select(value => -value)]),
            22,
            60);
    }

    [Fact]
    public void The_weight_of_unseen_edges_acts_along_the_missing_direction()
    {
        // These views miss the frequencies along y, which are the differences between rows.
        double[] ratios = [.. new[] { 0.3, 1.001, 3 }.Select(weight =>
        {
            float[] image = Solve(Limited, Grid, Noisy(Limited), new() { Method = Method.Tv, UnseenEdgeWeight = weight });
            return Variation(image, 64) / Variation(image, 1);
        })];
        Assert.True(ratios[0] > 1.02 * ratios[1] && ratios[1] > 1.02 * ratios[2], string.Join(", ", ratios));

        static double Variation(float[] image, int step) => image.Zip(image.Skip(step), (a, b) => Math.Abs(a - b)).Sum();
    }

    [Fact]
    public void Priors_that_cannot_hold_are_named()
    {
        Assert.Contains("(64 × 64) has 10 values", Refusal(new() { Support = new bool[10] }));
        Assert.Contains("false everywhere", Refusal(new() { Support = new bool[Grid.Length] }));
        Assert.Contains("upper bound is -1; it must be from 0", Refusal(new() { UpperBound = -1 }));

        static string Refusal(ReconstructionOptions options) =>
            Assert.Throws<ArgumentException>(() => new Reconstructor(Limited, Grid, options)).Message;
    }
}
