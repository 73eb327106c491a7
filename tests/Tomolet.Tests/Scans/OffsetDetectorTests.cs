using Tomolet.Simulation;

namespace Tomolet.Tests;

public class OffsetDetectorTests
{
    private static readonly ImageGrid Grid = new(128, 128);
    private static readonly EllipsePhantom Body = new([new(1, 3, -2, 50, 42, 20), new(0.5, -20, 10, 9, 6, 0)]);

    [Theory]
    [InlineData(Beam.Parallel, 35, Faults.Offset, "offset-detector")]
    [InlineData(Beam.Fan, 1080, Faults.Offset | Faults.Clockwise, "direction offset-detector")]
    [InlineData(Beam.Fan, 1464, Faults.Offset | Faults.Drift, "drift offset-detector")]
    public void It_is_found_in_a_turn_that_dropped_views(Beam beam, int seed, Faults faults, string kinds)
    {
        var scan = new RandomScan(seed, beam, faults);
        int[] views = [.. Enumerable.Range(0, scan.Source.Views).Where(view => view is < 40 or >= 48)];

        var check = ScanCheck.Run(scan.Source, scan.Options with { Views = views });

        Assert.Equal(kinds, string.Join(' ', check.Findings.Select(finding => finding.Kind)));
        Assert.Equal(scan.Center, check.Center!.Value!.Value, 0.25);
        Assert.True(check.ExplainsCutOff);
    }

    [Theory]
    [InlineData(false, 3.4)]
    [InlineData(true, 3.4)]
    [InlineData(false, 22.2)]
    [InlineData(true, 22.2)]
    public void A_few_dropped_views_cost_FBP_little(bool isFan, double center) => Assert.InRange(
        FbpError(Scanner(isFan, 90, center, dropped: 3)), 0, 1.6 * FbpError(Scanner(isFan, 90, center, dropped: 0)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_wide_gap_costs_FBP_little_where_the_opposite_views_see_the_whole_object(bool isFan) => Assert.InRange(
        FbpError(Scanner(isFan, 190, 74.3, dropped: 25)), 0, 1.4 * FbpError(Scanner(isFan, 190, 74.3, dropped: 0)));

    [Theory]
    [InlineData(false, 8.3)]
    [InlineData(true, 70.6)]
    public void A_disc_is_fitted_to_the_one_side_that_it_sees(bool isFan, double center)
    {
        ScanGeometry scanner = Scanner(isFan, 80, center, dropped: 0);

        var disc = DiscSupport.Fit(scanner, new EllipsePhantom([new(1, 4, -7, 50, 50, 0)]).Project(scanner));

        Assert.Equal([4, -7, 50], [disc.X, disc.Y, disc.Radius], (double known, double found) => Math.Abs(known - found) < 0.3);
    }

    private static ScanGeometry Scanner(bool isFan, int bins, double center, int dropped)
    {
        var angles = Angles.FromDegrees(
            [.. Enumerable.Range(0, 240).Where(view => view < 50 || view >= 50 + dropped).Select(view => 1.5 * view)]);
        return isFan
            ? new FanGeometry(angles, bins, 2, 250, 500, center: center)
            : new ParallelGeometry(angles, bins, center: center);
    }

    private static double FbpError(ScanGeometry scanner) =>
        Numbers.Error(Scans.Solve(scanner, Grid, Body.Project(scanner), new() { Method = Method.Fbp }), Body.Rasterise(Grid));
}
