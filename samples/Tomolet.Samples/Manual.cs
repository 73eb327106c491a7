using Tomolet.IO;

namespace Tomolet.Samples;

/// <summary>The samples of the README and of docs/, word for word. A test holds the two together.</summary>
internal static class Manual
{
    public static float[] QuickStart(float[] sinogram)
    {
        var geometry = new ParallelGeometry(Angles.DegreeRange(-65, 65, 1), bins: 185);
        var grid = new ImageGrid(128, 128);
        using var solver = new Reconstructor(geometry, grid);   // plan once
        float[] image = new float[grid.Length];
        ReconstructionResult result = solver.Reconstruct(sinogram, image);   // for each slice; allocates nothing
        Console.WriteLine($"{result.Iterations} iterations in {result.Elapsed.TotalMilliseconds:F0} ms");
        return image;
    }

    public static void ControlLoop(ScanGeometry geometry, ImageGrid grid, float[][] frames, float[] image, CancellationToken stop)
    {
        var options = new ReconstructionOptions
        {
            Preset = Preset.Fast,
            Execution = new ExecutionOptions { Threads = 1, Fft = FftBackend.Managed },
        };
        Console.WriteLine($"The plan takes up to {Reconstructor.EstimateMemory(geometry, grid, options)} bytes.");
        using var solver = new Reconstructor(geometry, grid, options);
        var eachFrame = new SolveOptions { TimeBudget = TimeSpan.FromMilliseconds(100), WarmStart = true };
        foreach (float[] sinogram in frames)
        {
            solver.Reconstruct(sinogram, image, eachFrame, stop);
        }
    }

    public static void SingleMaterialPart(ScanGeometry geometry, ImageGrid grid, float[] sinogram, float[] image)
    {
        var disc = DiscSupport.Fit(geometry, sinogram);
        var material = SingleMaterial.Estimate(geometry, sinogram, disc);
        material.Linearize(sinogram, sinogram);
        var options = material.ApplyTo(new ReconstructionOptions { Support = disc.ToMask(grid) });
        using var solver = new Reconstructor(geometry, grid, options);
        solver.Reconstruct(sinogram, image);
    }

    public static void FromFileToFile(string input, string output, Angles angles)
    {
        using var scan = ScanFile.Open(input);
        ScanGeometry geometry = scan.Geometry ?? new ParallelGeometry(angles, scan.Bins);
        var grid = new ImageGrid(scan.Bins, scan.Bins, geometry.BinSizeAtAxis);
        using var solver = new Reconstructor(geometry, grid);
        using var volume = VolumeWriter.Create(output, grid, scan.Slices);
        float[] sinogram = new float[geometry.Length], image = new float[grid.Length];
        for (int slice = 0; slice < scan.Slices; slice++)
        {
            scan.ReadSinogram(slice, sinogram);
            solver.Reconstruct(sinogram, image);
            volume.Write(image);
        }

        volume.Commit();
    }
}
