using Tomolet.IO;
using Tomolet.Metrics;
using Tomolet.Simulation;

namespace Tomolet.Quality;

/// <summary>
/// Tables 1 and 2 of arXiv:2304.11599: its phantom, scans and noise, with data from the reconstructing projector as there.
/// </summary>
internal static class PaperTables
{
    private static readonly ulong[] Seeds = [1, 2, 3];

    private static readonly (string Name, Angles Angles, double Photons)[] Cases =
    [
        ("130°, 10⁵ photons", Angles.DegreeRange(-65, 65, 1), 1e5),
        ("130°, 10⁴ photons", Angles.DegreeRange(-65, 65, 1), 1e4),
        ("130°, 10³ photons", Angles.DegreeRange(-65, 65, 1), 1e3),
        ("50 views, 10⁴ photons", Angles.DegreeRange(0, 180, 3.6), 1e4),
    ];

    /// <summary>Each method, with the paper's squared error, PSNR and SSIM for each case where it has them.</summary>
    private static readonly (string Name, ReconstructionOptions Options, string[]? Published)[] Methods =
    [
        ("fbp", new() { Method = Method.Fbp },
            ["0.2496, 17.10, 0.269", "0.2719, 16.73, 0.164", "0.4961, 14.12, 0.070", "0.1048, 20.87, 0.177"]),
        ("l1", new() { Method = Method.L1 },
            ["0.0756, 22.59, 0.559", "0.0784, 22.13, 0.543", "0.0907, 21.50, 0.433", "0.0136, 29.73, 0.731"]),
        ("l1-analysis", new() { Method = Method.L1Analysis }, null),
        ("tv", new() { Method = Method.Tv },
            ["0.0187, 29.73, 0.953", "0.0246, 27.16, 0.921", "0.0411, 24.93, 0.862", "0.0117, 30.39, 0.929"]),
        ("hybrid", new() { Method = Method.Hybrid },
            ["0.0368, 25.41, 0.854", "0.0500, 24.09, 0.763", "0.0545, 23.71, 0.790", "0.0080, 32.04, 0.888"]),
        ("bb", new() { Method = Method.BackwardBackward }, null),
        ("`--preset paper`", new() { Preset = Preset.Paper },
            ["0.0103, 31.44, 0.949", "0.0161, 29.01, 0.882", "0.0311, 26.14, 0.791", "0.0101, 31.03, 0.930"]),
        ("`--preset fast`", new() { Preset = Preset.Fast }, null),
        ("default", new(), null),
    ];

    /// <summary>Weights are tuned on the first seed, and then scored on all three.</summary>
    public static void Print(string phantomPath, string? only)
    {
        var grid = new ImageGrid(256, 256);
        float[] truth = ReadPhantom(phantomPath, grid);
        Console.WriteLine("| Scan | Method | Published: error², PSNR, SSIM | Tuned | Tuned α, β | Automatic |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        var rows = Cases.Index()
            .SelectMany(scan => Methods.Where(method => method.Name.Contains(only ?? "")).Select(method => (scan, method)));
        Runner.PrintInOrder([.. rows], row =>
        {
            (int index, (string name, Angles angles, double photons)) = row.scan;
            (string method, ReconstructionOptions options, string[]? published) = row.method;
            Trial[] trials = [.. Seeds.Select(seed => Scan(new ParallelGeometry(angles, 367), grid, truth, photons, seed))];
            (Score automatic, Score tuned) = Tuner.Tune(trials[0], options);
            Weights best = tuned.Result.Weights;
            string tunedFigures = Mean(trials, tuned, options with { Alpha = best.Alpha, Beta = best.Beta });
            return $"| {name} | {method} | {published?[index]} | {tunedFigures} | "
                + $"{best.Alpha:g3}, {best.Beta:g3} | {Mean(trials, automatic, options)} |";
        });
    }

    private static float[] ReadPhantom(string path, ImageGrid grid)
    {
        using InputFile file = FileFormat.Open(path);
        float[] image = new float[grid.Length];
        Require.Length(file.Data.Rows * file.Data.Columns, grid.Length, path);
        file.Data.ReadPage(0, image);
        float peak = image.Max();
        return [.. image.Select(value => value / peak)];
    }

    private static Trial Scan(ScanGeometry geometry, ImageGrid grid, float[] truth, double photons, ulong seed)
    {
        using var projector = new Projector(geometry, grid, new ExecutionOptions { Threads = 1 });
        float[] sinogram = new float[geometry.Length];
        projector.Forward(truth, sinogram);
        PhotonNoise.Apply(sinogram, photons, 0.02, seed);
        return new Trial(geometry, grid, sinogram, truth);
    }

    private static string Mean(Trial[] trials, Score first, ReconstructionOptions options)
    {
        Score[] scores = [first, .. trials.Skip(1).Select(trial => trial.Run(options))];
        double error = scores.Average(score => Math.Pow(ImageQuality.RelativeError(score.Image, trials[0].Truth), 2));
        return $"{error:f4}, {scores.Average(score => score.Psnr):f2}, {scores.Average(score => score.Ssim):f3}";
    }
}
