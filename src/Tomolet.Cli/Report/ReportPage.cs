using System.Numerics.Tensors;

namespace Tomolet.Cli;

/// <summary>A run as one HTML page that loads nothing and runs nothing.</summary>
internal static class ReportPage
{
    private const string Style = """
        :root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --ink: #1c2430; --soft: #5b6675; --rule: #dfe3e8; }
        @media (prefers-color-scheme: dark) {
          :root { --page: #12161c; --card: #1c222b; --ink: #e8ecf1; --soft: #9aa6b5; --rule: #323b47; }
        }
        body { max-width: 76rem; margin: 2rem auto; padding: 0 1rem; background: var(--page); color: var(--ink);
          font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
        h1 { margin: 0; font-size: 1.6rem; }
        h2 { margin: 0 0 .6rem; font-size: 1rem; }
        header p, figcaption, th { color: var(--soft); }
        main { display: grid; grid-template-columns: repeat(auto-fit, minmax(19rem, 1fr)); gap: 1rem; }
        figure, section, aside { margin: 0; padding: 1rem; background: var(--card); border: 1px solid var(--rule);
          border-radius: 8px; }
        aside { margin-bottom: 1rem; border-left: 4px solid #d9822b; }
        ul { margin: 0; }
        img, svg { display: block; width: 100%; aspect-ratio: 1; }
        img { image-rendering: pixelated; }
        figcaption { margin-top: .6rem; font-size: .85rem; }
        table { width: 100%; border-collapse: collapse; }
        th, td { padding: .2rem 0; border-top: 1px solid var(--rule); vertical-align: top; }
        th { padding-right: 1rem; font-weight: normal; text-align: left; white-space: nowrap; }
        td { text-align: right; font-variant-numeric: tabular-nums; }
        text { fill: var(--soft); font-size: 11px; }
        .grid { stroke: var(--rule); }
        .limit { stroke: var(--soft); stroke-dasharray: 5 4; }
        .step0, .step1 { fill: none; stroke: #2b7bd9; stroke-width: 2; stroke-linecap: round; stroke-linejoin: round; }
        .step1 { stroke: #d9822b; }
        .seen { fill: #2b7bd9; opacity: .35; }
        figure img { margin: auto; }
        .slider { display: flex; flex-wrap: wrap; }
        .slider input { appearance: none; flex: 1 0 1px; width: 0; height: 1.3rem; margin: 0 0 .4rem; background: var(--rule); }
        .slider input:checked, .slider input:hover { background: #2b7bd9; }
        .slider div, .slider:has(input:hover) input:not(:hover) + div { display: none; order: 1; width: 100%; }
        .slider input:checked + div, .slider input:hover + div { display: block; }
        """;

    public static string Render(RunReport run, SliceTrace trace, IReadOnlyList<string> warnings, CancellationToken cancellation)
    {
        string name = Html.Text(Path.GetFileName(run.Input));
        string summary = run.Options.Method == Method.Fbp ? "filtered back projection." : run.Summarise(trace.Result);
        string[] planes = run.Preview?.Render() ?? [], pictures = trace.Image.IsEmpty ? [] : Pictures(run, trace, cancellation);
        string[] figures = [.. planes, .. pictures, .. Plots(run, trace), .. Tables(run)];
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{name} · Tomolet</title>
            <style>{Style}</style>
            </head>
            <body>
            <header><h1>{name}</h1><p>{run.NameOf(trace.Slice)}: {Html.Text(summary)}</p></header>
            {FindingList.ToHtml(run.Scan.Findings, run.Scan.Options.Auto)}
            {Html.Aside("Left alone", [.. run.Scan.Undecided.Select(open => open.Message)])}
            {Html.Aside("Warnings", warnings)}
            <main>
            {string.Join('\n', figures)}
            </main>
            </body>
            </html>

            """;
    }

    private static string[] Pictures(RunReport run, SliceTrace trace, CancellationToken cancellation)
    {
        SliceProblem scan = run.Scan.Problem!;
        bool[] measured = run.Options.Measured.ToArray();
        float[] sinogram = trace.Sinogram.ToArray(), image = trace.Image.ToArray();
        float[] plain = new float[scan.Grid.Length], residual = new float[scan.Geometry.Length];
        using var fbp = new Reconstructor(
            scan.Geometry, scan.Grid, run.Options with { Method = Method.Fbp, Filter = RampFilter.Ramp });
        fbp.Reconstruct(sinogram, plain, cancellation);
        using var projector = new Projector(scan.Geometry, scan.Grid, run.Options.Execution);
        projector.Forward(image, residual);

        // NaN keeps what was not measured out of the grey windows, and is drawn black.
        float[] data = [.. sinogram.Select((value, i) => measured is [] || measured[i] ? value : float.NaN)];
        TensorPrimitives.Subtract(residual, data, residual);
        double rms = Math.Sqrt(residual.Where(value => !float.IsNaN(value)).Average(value => (double)value * value));
        double reach = GreyWindow.Of(residual.Select(Math.Abs)).White;
        string masked = measured.Contains(false) ? " Masked values are black." : "";
        var window = GreyWindow.Of(image);
        int width = scan.Grid.Width, bins = scan.Geometry.Bins;
        return
        [
            Html.Picture("Sinogram", data, bins, GreyWindow.Of(data), $"Views run down, bins across.{masked}"),
            Html.Picture("FBP", plain, width, window, "With the ramp filter, on the result's grey scale."),
            Html.Picture("Result", image, width, window, $"The method is {Flag.Spelling(run.Options.Method)}."),
            Html.Picture("Residual", residual, bins, (-reach, reach),
                $"The result's projections minus the data; RMS {rms:G3}. Structure here is what the result does not explain."),
        ];
    }

    private static IEnumerable<string> Plots(RunReport run, SliceTrace trace)
    {
        ReconstructionOptions filled = run.Options.WithDefaults();
        if (trace.Changes.Count > 0)
        {
            yield return Html.Figure("Convergence", ConvergencePlot.Render(trace.Changes, filled.Tolerance ?? 0),
                "How far each iteration moved the image, relative to its length. The colour changes with each step of the "
                + "method; a dashed line marks the tolerance.");
        }

        if (run.Scan.Problem is not { } problem)
        {
            yield break;
        }

        (double Start, double Width) visible = problem.Geometry.FindVisibleWedge();
        CurveletTiling? tiling = filled.Curvelets is { } frame ? new(problem.Grid, problem.Geometry, frame) : null;
        yield return Html.Figure("Frequency plane", TilingPlot.Render(tiling, visible),
            $"Blue is the visible wedge, {double.RadiansToDegrees(visible.Width):F0}° of 180°."
            + (tiling is not null ? " The shading outlines the curvelet tiles." : ""));
    }

    private static (string Label, string Text)[] Describe(ScanPipeline scan)
    {
        (ScanOptions options, VolumeGrid grid, Vector3D voxel) = (scan.Options, scan.Volume, scan.Volume.VoxelSize);
        double[] degrees =
            options.Angles is { } angles ? [.. options.Views!.Select(view => angles.Radians[view] * 180 / Math.PI)] : [];
        (string Label, string Text)[] rows =
        [
            ("views", $"{options.Views!.Count}" + (degrees is [] ? "" : $", from {degrees.Min():G6}° to {degrees.Max():G6}°")),
            ("rows", $"{scan.Cone?.Rows}"), ("bins", $"{scan.Cone?.Bins ?? scan.Geometry?.Bins}"),
            ("bin size", $"{scan.Geometry?.BinSize ?? options.BinSize:G6}"), ("axis at bin", $"{options.Center:G6}"),
            ("masked values", $"{scan.Reconstruction.Measured.Span.Count(false)}"), ("slices", $"{scan.Slices.Count}"),
            ("slices in a slab", $"{scan.SlabSize}"), ("image", $"{grid.Height} × {grid.Width}"),
            scan.Cone is null ? ("pixel size", $"{voxel.X:G6}") : ("voxel size", $"{voxel.Z:G4} × {voxel.Y:G4} × {voxel.X:G4}"),
        ];
        return [.. rows.Where(row => row.Text.Length > 0)];
    }

    private static string[] Tables(RunReport run) =>
    [
        Html.Table("Scan", Describe(run.Scan)),
        Html.Table("Settings", [("method", Flag.Spelling(run.Options.Method)), .. run.Settings()]),
        Html.Table("Run",
        [
            ("input", run.Input), ("output", run.Output),
            ("planning", $"{run.Run.Planning.TotalSeconds:F2} s"), ("solving", $"{run.Run.Solving.TotalSeconds:F2} s"),
            .. run.Stages().Lines,
            ("threads", $"{run.Run.Threads}"), ("vector bits", $"{Machine.VectorBits}"),
            ("FFT", Flag.Spelling(run.Scan.Fft)),
        ]),
    ];
}
