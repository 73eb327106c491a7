namespace Tomolet.Quality;

/// <summary>
/// How close automatic weights come to tuned ones, on six phantoms whose data do not come from the reconstructing projector.
/// </summary>
internal static class Study
{
    private static readonly (double Degrees, int Views, double Photons, double Middle)[] Scans =
    [
        (60, 60, 1e5, 20), (90, 45, 1e3, 0), (120, 120, 1e4, 70), (130, 90, 1e6, 0),
        (150, 40, 1e5, 135), (180, 20, 1e6, 0), (180, 50, 1e4, 0), (180, 180, 1e3, 0),
    ];

    public static void Print(int size)
    {
        var jobs = StudyPhantom.All(size).SelectMany(phantom => Scans.Select(scan => (phantom, scan)));
        Outcome[] outcomes = [.. Runner.InOrder([.. jobs], job =>
        {
            (StudyPhantom phantom, (double degrees, int views, double photons, double middle)) = job;
            var trial = Trial.Of(phantom, degrees, views, photons, seed: 1, middle);
            (Score automatic, Score tuned) = Tuner.Tune(trial, new());
            (Score automaticTv, Score tunedTv) = Tuner.Tune(trial, new() { Method = Method.Tv });
            double fbp = trial.Run(new() { Method = Method.Fbp }).Psnr, fast = trial.Run(new() { Preset = Preset.Fast }).Psnr;
            return new Outcome(
                phantom.Name,
                $"{degrees}°, {views} views, {photons:0e0}",
                fbp,
                automaticTv.Psnr,
                tunedTv.Psnr,
                fast,
                automatic.Psnr,
                tuned.Psnr);
        })];

        Console.WriteLine("| Mean PSNR | FBP | TV | TV, tuned | Fast | Default | Default, tuned "
            + "| Worst loss to tuned | Below tuned TV | Least gain on FBP |");
        Console.WriteLine(string.Concat(Enumerable.Repeat("| --- ", 10)) + "|");
        var groups = outcomes.GroupBy(o => o.Phantom).Concat(outcomes.GroupBy(o => o.Scan)).Concat(outcomes.GroupBy(_ => "all"));
        foreach (IGrouping<string, Outcome> group in groups)
        {
            Outcome[] below = [.. group.Where(o => o.Default < o.TunedTv)];
            string belowText = below.Length == 0
                ? "never"
                : $"{below.Length} of {group.Count()}, by up to {below.Max(o => o.TunedTv - o.Default):f2}";
            Console.WriteLine(
                $"| {group.Key} | {Mean(o => o.Fbp)} | {Mean(o => o.Tv)} | {Mean(o => o.TunedTv)} "
                + $"| {Mean(o => o.Fast)} | {Mean(o => o.Default)} | {Mean(o => o.Tuned)} "
                + $"| {group.Max(o => o.Tuned - o.Default):f2} | {belowText} | {group.Min(o => o.Default - o.Fbp):f2} |");

            string Mean(Func<Outcome, double> figure) => $"{group.Average(figure):f2}";
        }
    }

    private sealed record Outcome(
        string Phantom, string Scan, double Fbp, double Tv, double TunedTv, double Fast, double Default, double Tuned);
}
