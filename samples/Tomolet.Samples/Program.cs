using System.Numerics.Tensors;
using Tomolet;
using Tomolet.IO;
using Tomolet.Samples;

// Runs every sample on a scan of a ring, and fails if one of them does not bring the ring back.
var geometry = new ParallelGeometry(Angles.DegreeRange(-65, 65, 1), bins: 185);
var grid = new ImageGrid(128, 128);
float[] ring = Ring(128), sinogram = new float[geometry.Length], image = new float[grid.Length];
using (var projector = new Projector(geometry, grid))
{
    projector.Forward(ring, sinogram);
}

bool passed = Check("quick start", Manual.QuickStart(sinogram), ring);
passed &= Check("custom solver", CustomSolver.Solve(geometry, grid, sinogram, alpha: 0.1f, beta: 3, epsilon: 0.02f), ring);

Manual.ControlLoop(geometry, grid, [.. Enumerable.Repeat(sinogram, 20)], image, CancellationToken.None);
passed &= Check("control loop", image, ring);

Manual.SingleMaterialPart(geometry, grid, [.. sinogram], image);
passed &= Check("single material", image, ring);

DirectoryInfo folder = Directory.CreateTempSubdirectory();
try
{
    string input = Path.Combine(folder.FullName, "scan.csv"), output = Path.Combine(folder.FullName, "image.tif");
    File.WriteAllLines(input, sinogram.Chunk(geometry.Bins).Select(view => string.Join(' ', view.Select(Invariant))));
    Manual.FromFileToFile(input, output, geometry.Angles);
    using var result = VolumeReader.Open(output);
    image = new float[result.Width * result.Height];
    result.Read(0, image);
    passed &= Check("files", image, Ring(result.Width));
}
finally
{
    folder.Delete(recursive: true);
}

return passed ? 0 : 1;

static string Invariant(float value) => value.ToString(System.Globalization.CultureInfo.InvariantCulture);

static float[] Ring(int size) =>
[
    .. Enumerable.Range(0, size * size)
        .Select(i => double.Hypot(i % size - (size - 1) / 2.0, i / size - (size - 1) / 2.0))
        .Select(radius => (float)Math.Clamp(Math.Min(radius - 15, 45 - radius), 0, 1)),
];

// Filtered back projection of this scan has an error of about 0.45.
static bool Check(string sample, float[] image, float[] truth)
{
    float error = TensorPrimitives.Distance(image, truth) / TensorPrimitives.Norm(truth);
    Console.WriteLine($"{sample}: relative error {error:F3}");
    return error < 0.2;
}
