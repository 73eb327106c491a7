using PureHDF;
using PureHDF.VOL.Native;

namespace Tomolet.IO;

/// <summary>Finds the scan in an HDF5 file: Data Exchange, NeXus NXtomo, or a dataset on its own.</summary>
internal sealed class Hdf5File
{
    public const int MaxDepth = 8, MaxEntries = 1 << 16;

    private const int Projection = 0, Flat = 1, Dark = 2;

    private readonly string _path;
    private readonly NativeFile _file;
    private readonly List<string> _paths;
    private int _entries;

    private Hdf5File(string path, NativeFile file) => (_path, _file, _paths) = (path, file, [path]);

    public static InputFile Open(string path, string? dataset)
    {
        NativeFile file = Hdf5Library.Open(path);
        try
        {
            var reader = new Hdf5File(path, file);
            return Hdf5Library.Guard(path, () => reader.Describe(reader.Choose(dataset)));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static string Parent(string name) => name[..name.LastIndexOf('/')];

    private bool Exists(string name) => Hdf5Library.Find(_file, name) is not null;

    private IH5Object? Find(string name) => Hdf5Library.Find(_file, name) switch
    {
        IH5UnresolvedLink => throw BadFile.Because(_path, $"{name} links to a file that is missing or unreadable; restore it"),
        var found => found,
    };

    private string Choose(string? dataset)
    {
        string root = $"/{dataset?.Trim('/')}".TrimEnd('/');
        IH5Object? start = Find(root);
        if (start is IH5Dataset)
        {
            return root;
        }

        if (start is not null && Find($"{root}/exchange/data") is IH5Dataset)
        {
            return $"{root}/exchange/data";
        }

        List<(string Name, ulong[] Shape)> all = [.. start is IH5Group group ? Walk(group, root, 0) : Walk(_file, "", 0)];
        var planes = all.FindAll(array => array.Shape.Length >= 2);
        var scans = planes.FindAll(array => array.Name.EndsWith("/data", StringComparison.Ordinal)
            && (Exists($"{Parent(array.Name)}/image_key") || Exists($"{array.Name}_white")));

        // NeXus links the detector's frames into a second group, for plotting.
        var detectors = scans.FindAll(array => array.Name.Contains("/instrument/", StringComparison.Ordinal));
        var candidates = new[] { detectors, scans, planes }.FirstOrDefault(list => list.Count > 0) ?? all;
        string names =
            string.Join(", ", candidates.Take(12).Select(array => $"{array.Name} ({string.Join(" × ", array.Shape)})"));
        return start is not null && candidates is [var only] ? only.Name : throw BadFile.Because(_path,
            candidates.Count == 0 ? "it holds no array of real numbers, or only links to files that are missing"
            : start is null ? $"it has no dataset '{dataset}'; choose with --dataset from {names}"
            : $"it holds several arrays; choose with --dataset from {names}");
    }

    private IEnumerable<(string Name, ulong[] Shape)> Walk(IH5Group group, string prefix, int depth)
    {
        foreach (IH5Object child in Hdf5Library.Refreshed(group).Children())
        {
            string name = $"{prefix}/{child.Name}";
            if (++_entries > MaxEntries)
            {
                throw BadFile.Because(_path, $"it has over {MaxEntries} entries to search; name the array with --dataset");
            }

            if (child is IH5Dataset { Space.Rank: > 0 } dataset && Hdf5Source.IsNumeric(dataset))
            {
                yield return (name, dataset.Space.Dimensions);
            }
            else if (child is IH5Group inner && depth < MaxDepth)
            {
                foreach (var array in Walk(inner, name, depth + 1))
                {
                    yield return array;
                }
            }
        }
    }

    private Hdf5Source? Source(string name)
    {
        if (Find(name) is not IH5Dataset dataset)
        {
            return null;
        }

        var source = new Hdf5Source($"{_path}:{name}", dataset);
        if (source.Path != _file.Path && !_paths.Contains(source.Path))
        {
            _paths.Add(source.Path);
        }

        return source;
    }

    private InputFile Describe(string name)
    {
        Hdf5Source data = Source(name)!;
        string group = Parent(name);
        if (name != $"{group}/data")
        {
            return new InputFile(data, _file) { OwnPaths = _paths };
        }

        // Where it exists, image_key_control also marks the views that were taken only to check the alignment.
        if ((Source($"{group}/image_key_control") ?? Source($"{group}/image_key")) is { } key)
        {
            return DescribeNexus(data, key, group);
        }

        // Beamlines leave an empty dataset when they take no darks.
        Hdf5Source? Frames(string frames) =>
            Find(frames) is IH5Dataset found && !found.Space.Dimensions.Contains(0UL) ? Source(frames) : null;

        return new InputFile(data, _file)
        {
            Flats = Frames($"{name}_white"),
            Darks = Frames($"{name}_dark"),

            // Our own outputs, which record a pixel size, are never counts.
            ExpectsFlats = group == "/exchange" && !Find(name)!.AttributeExists(Hdf5Header.PixelSize),
            ReadDegrees = Exists($"{group}/theta") ? () => ReadDegrees($"{group}/theta") : null,
            OwnPaths = _paths,
        };
    }

    private InputFile DescribeNexus(Hdf5Source data, Hdf5Source imageKey, string group)
    {
        double[] keys = OneForEachFrame(imageKey.Name, imageKey.ReadList());
        int[] Frames(int kind) => [.. Enumerable.Range(0, keys.Length).Where(frame => keys[frame] == kind)];
        PageSequence? Stack(int kind, string label) => Frames(kind) is [_, ..] frames
            ? new PageSequence(data.Name + label, [.. frames.Select(frame => (data, frame))], keepPageAxis: true)
            : null;

        string? angles = FindRotation(group);
        return new InputFile(
            Stack(Projection, "") ?? throw BadFile.Because(imageKey.Name, "it marks no frame as a projection, with 0"), _file)
        {
            Flats = Stack(Flat, " (flats)"),
            Darks = Stack(Dark, " (darks)"),
            ExpectsFlats = true,
            ReadDegrees = angles is null ? null : () => OfProjections(ReadDegrees(angles)),
            OwnPaths = _paths,
        };

        double[] OfProjections(double[] degrees) => degrees.Length == Frames(Projection).Length
            ? degrees
            : [.. OneForEachFrame($"{_path}:{angles}", degrees).Where((_, frame) => keys[frame] == Projection)];

        double[] OneForEachFrame(string name, double[] values) => data.Shape.Count == 3 && values.Length == data.Pages
            ? values
            : throw BadFile.Because(name, $"it has {values.Length} values, not one for each frame of {data.ShapeText}");
    }

    /// <summary>The angles belong to the sample of the nearest entry above the detector.</summary>
    private string? FindRotation(string group)
    {
        string[] places = [$"{group}/rotation_angle", $"{group}/sample/rotation_angle", $"{group}/data/rotation_angle"];
        return Array.Find(places, Exists) ?? (group.Length > 0 ? FindRotation(Parent(group)) : null);
    }

    private double[] ReadDegrees(string name) => Hdf5Library.Guard(_path, () =>
    {
        Hdf5Source source = Source(name) ?? throw BadFile.Because(_path, $"{name} is not an array; give --angles");
        string unit = Hdf5Library.Text(Find(name)!, "units") ?? Hdf5Library.Text(Find(name)!, "unit") ?? "";
        return unit.ToLowerInvariant() switch
        {
            "deg" or "degree" or "degrees" or "°" or "" => source.ReadList(),
            "rad" or "radian" or "radians" => Array.ConvertAll(source.ReadList(), double.RadiansToDegrees),
            _ => throw BadFile.Because(source.Name, $"its unit \"{unit}\" is neither degrees nor radians; give --angles"),
        };
    });
}
