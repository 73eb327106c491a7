using CommunityToolkit.HighPerformance;
using CsCheck;
using static Tomolet.Tests.Numbers;

namespace Tomolet.Tests.Operators;

[Trait("Category", "Kernel")]
public class ProximalTests
{
    private static readonly Gen<(int Length, float Level)> Cases = Gen.Select(Gen.Int[0, 100], Gen.Float[0, 1]);

    [Fact]
    public void Soft_thresholding_follows_its_formula_in_place() => Cases.ForAll(40, c =>
    {
        float[] x = Noise(c.Length, 1);
        double[] expected = [.. x.Select(value => Math.Sign(value) * Math.Max(Math.Abs((double)value) - c.Level, 0))];
        ProximalMaps.SoftThreshold(x, c.Level, x);
        Assert.InRange(Error(x, expected), 0, 1e-6);
    });

    [Fact]
    public void The_ball_projection_follows_its_formula() => Cases.ForAll(40, c =>
    {
        float[] x = [.. Noise(c.Length, 1), 0], y = [.. Noise(c.Length, 2), 0];
        float[] px = new float[x.Length], py = new float[x.Length];
        double[] factors = [.. x.Zip(y, (a, b) => a == 0 ? 0 : Math.Min(1, c.Level / double.Hypot(a, b)))];
        ProximalMaps.ProjectOntoBall(x, y, c.Level, px, py);
        Assert.InRange(Error([.. px, .. py], [.. x.Concat(y).Select((value, i) => value * factors[i % x.Length])]), 0, 1e-6);
    });

    [Fact]
    public void The_box_and_the_data_dual_follow_their_formulas() => Cases.ForAll(40, c =>
    {
        float[] x = Noise(c.Length, 1), data = Noise(c.Length, 2), result = new float[c.Length];
        ProximalMaps.ProjectOntoBox(x, 0, c.Level, result);
        Assert.Equal(x.Select(value => Math.Clamp(value, 0, c.Level)), result);
        ProximalMaps.LeastSquaresDual(x, data, c.Level, result);
        Assert.InRange(Error(result, [.. x.Zip(data, (y, v) => (y - (double)c.Level * v) / (1.0 + c.Level))]), 0, 1e-6);
    });

    [Fact]
    public void The_gradient_takes_forward_differences_and_divergence_is_its_negative_adjoint() =>
        Gen.Select(Gen.Int[1, 40], Gen.Int[1, 40]).ForAll(40, shape =>
        {
            (int rows, int columns) = shape;
            int n = rows * columns;
            float[] x = Noise(n, 1), field = Noise(2 * n, 2), gradient = Noise(2 * n, 3), divergence = Noise(n, 4);
            FiniteDifferences.Gradient(Rows(x, 0), Rows(gradient, 0), Rows(gradient, n));
            FiniteDifferences.Divergence(Rows(field, 0), Rows(field, n), Rows(divergence, 0));

            var towardRight = x.Select((v, i) => i % columns == columns - 1 ? 0 : x[i + 1] - v);
            var towardBottom = x.Select((v, i) => i + columns < n ? x[i + columns] - v : 0);
            Assert.Equal(towardRight.Concat(towardBottom), gradient);
            AssertAdjoint(x, gradient, field, [.. divergence.Select(value => -value)]);

            Span2D<float> Rows(float[] values, int start) => values.AsSpan(start, n).AsSpan2D(rows, columns);
        });

    [Fact]
    public void Bad_arguments_are_named()
    {
        float[] x = new float[20];
        Assert.Contains(
            "overlap",
            Assert.Throws<ArgumentException>(() => ProximalMaps.SoftThreshold(x.AsSpan(0, 10), 1, x.AsSpan(1, 10))).Message);
        Assert.Contains("threshold is -1", Assert.Throws<ArgumentException>(() => ProximalMaps.SoftThreshold(x, -1, x)).Message);
        Assert.Contains(
            "has 3 values, but 20",
            Assert.Throws<ArgumentException>(() => ProximalMaps.LeastSquaresDual(x, x, 1, new float[3])).Message);
        Assert.Contains(
            "upper bound is 0", Assert.Throws<ArgumentException>(() => ProximalMaps.ProjectOntoBox(x, 1, 0, x)).Message);
    }
}
