using PureHDF;

namespace Tomolet.IO;

/// <summary>The Data Exchange layout of HDF5, as synchrotron beamlines and TomoPy write it.</summary>
internal static class DataExchange
{
    private const string Data = "/exchange/data";
    private const string Flats = "/exchange/data_white";
    private const string Darks = "/exchange/data_dark";
    private const string Theta = "/exchange/theta";

    public static InputFile Open(string path)
    {
        FileStream stream = File.OpenRead(path);
        try
        {
            return Hdf5Source.Guard(path, () =>
            {
                var file = H5File.Open(stream);
                Hdf5Source? Find(string name) => file.LinkExists(name)
                    ? new Hdf5Source($"{path}:{name}", file.Dataset(name))
                    : null;

                Hdf5Source data = Find(Data)
                    ?? throw BadFile.Because(path, $"it has no dataset {Data}, so it is not a Data Exchange file");
                return new InputFile(data, file)
                {
                    Flats = Find(Flats),
                    Darks = Find(Darks),
                    ExpectsFlats = true,
                    ReadDegrees = file.LinkExists(Theta) ? () => Hdf5Source.Guard(path, () => ReadDegrees(path, file)) : null,
                };
            });
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private static double[] ReadDegrees(string path, IH5Group file)
    {
        IH5Dataset theta = file.Dataset(Theta);
        string name = $"{path}:{Theta}";
        double[] angles = new Hdf5Source(name, theta).ReadDoubles();
        string unit = theta.AttributeExists("units") ? theta.Attribute("units").Read<string>() : "degrees";
        return unit.Trim().ToLowerInvariant() switch
        {
            "deg" or "degree" or "degrees" or "°" or "" => angles,
            "rad" or "radian" or "radians" => Array.ConvertAll(angles, double.RadiansToDegrees),
            _ => throw BadFile.Because(name, $"its unit \"{unit}\" is neither degrees nor radians; give the angles separately"),
        };
    }
}
