using System.Diagnostics.Metrics;
using static Tomolet.Tests.Scans;

namespace Tomolet.Tests.Solvers;

/// <summary>Alone, because a listener hears every solve in the process.</summary>
[Collection(nameof(AllocationTests))]
public class DiagnosticsTests
{
    [Theory]
    [InlineData(Method.Fbp, Stage.Curvelets, Stage.TotalVariation)]
    [InlineData(Method.Tv, Stage.Curvelets)]
    [InlineData(Method.L1, Stage.TotalVariation)]
    [InlineData(Method.Complementary)]
    public void Only_the_stages_that_a_method_has_are_charged(Method method, params Stage[] absent)
    {
        Solve(Limited, Grid, Noisy(Limited), new() { Method = method }, out ReconstructionResult result);
        Assert.Equal(absent, Enum.GetValues<Stage>().Where(stage => result.TimeIn(stage) == TimeSpan.Zero));
        Assert.True(Enum.GetValues<Stage>().Sum(stage => result.TimeIn(stage).Ticks) <= result.Elapsed.Ticks);
    }

    [Fact]
    public void A_listener_hears_what_the_result_says()
    {
        Dictionary<string, double> heard = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "Tomolet")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, _, _) => heard[instrument.Name] = value);
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) =>
            heard[instrument.Name + (tags.IsEmpty ? "" : $" {tags[0]}")] = value);
        listener.Start();

        Solve(Limited, Grid, Noisy(Limited), null, out ReconstructionResult result);

        Assert.Equal(result.Iterations, heard["tomolet.solve.iterations"]);
        Assert.Equal(result.Elapsed.TotalSeconds, heard["tomolet.solve.duration"]);
        Assert.Equal(result.TimeIn(Stage.Curvelets).TotalSeconds, heard["tomolet.stage.time [stage, Curvelets]"]);
    }
}
