using System.CommandLine;
using Tomolet.IO;

namespace Tomolet.Cli;

/// <summary>The flags that say what is known about the object.</summary>
internal sealed class PriorOptions
{
    private readonly Option<double?> _lower = Bound("--lower", "The least attenuation. Default: 0 for methods with TV.");
    private readonly Option<double?> _upper = Bound("--upper", "The greatest attenuation. Default: none.");
    private readonly Option<string?> _support = Flag.Text(
        "--support", "FILE|disc",
        "An image of the result's shape, nonzero where the object may be; or a disc fitted to the data.");
    private readonly Option<Material?> _material = Flag.Choice<Material>(
        "--material", "For a part of one material: estimates its attenuation and beam hardening, and uses both.");

    private enum Material
    {
        Single,
    }

    public Option<double?> UnseenEdgeWeight { get; } = Flag.Between(
        "--unseen-edge-weight", "W", "What TV charges for edges that the scan cannot see, against 1 for others.", 0.01, 100);

    public IEnumerable<Option> All => [_lower, _upper, _support, _material, UnseenEdgeWeight];

    public string? SupportPath(ParseResult arguments) => arguments.GetValue(_support) is not "disc" and var path ? path : null;

    /// <summary>Adds the priors to the options, and a single material to the scan's pipeline too.</summary>
    public ReconstructionOptions Apply(
        ParseResult arguments, Scan scan, ReconstructionOptions options, Terminal terminal, CancellationToken cancellation)
    {
        var calibration = new Calibration(scan.Pipeline, scan.Slices, terminal, cancellation);
        options = options with
        {
            LowerBound = arguments.GetValue(_lower),
            UpperBound = arguments.GetValue(_upper),
            UnseenEdgeWeight = arguments.GetValue(UnseenEdgeWeight),
            Support = arguments.GetValue(_support) switch
            {
                null => [],
                "disc" => calibration.FindDisc(scan.Geometry).ToMask(scan.Grid),
                string path => ReadSupport(path, scan),
            },
        };
        if (arguments.GetValue(_material) is Material.Single)
        {
            scan.Pipeline.Material = calibration.FindMaterial(scan.Geometry, options.Execution!);
        }

        return scan.Pipeline.Material?.ApplyTo(options) ?? options;
    }

    private static Option<double?> Bound(string name, string description) =>
        Flag.Number<double>(name, "X", description, "a number", _ => true);

    private static bool[] ReadSupport(string path, Scan scan)
    {
        using InputFile file = FileFormat.Open(path);
        var images = new Images(file);
        int size = scan.Output.Width;
        if (images.Shape != new VolumeShape(1, size, size))
        {
            throw new ArgumentException(
                $"The support {path} is {images.Shape}, but the image is {size} × {size}; change --size or the support.");
        }

        // Where padding widens the grid, the mask's border carries on outwards, as the object does.
        float[] mask = images.Read(0);
        int width = scan.Grid.Width;
        int Nearest(int index) => Math.Clamp(index - scan.Margin, 0, size - 1);
        return [.. Enumerable.Range(0, scan.Grid.Length).Select(i => mask[Nearest(i / width) * size + Nearest(i % width)] != 0)];
    }
}
