using System.Numerics.Tensors;

namespace Tomolet.IO;

/// <summary>A file seen as one image for each slice: <c>[row, column]</c> or <c>[slice, row, column]</c>.</summary>
internal sealed class Images(InputFile file)
{
    public string Name => file.Data.Name;

    public VolumeShape Shape { get; } = file.Data.Shape.Count >= 2
        ? new(file.Data.Pages, file.Data.Rows, file.Data.Columns)
        : throw BadFile.Because(file.Data.Name, $"it is a list of {file.Data.Columns} values, but an image is [row, column]");

    /// <summary>What every value is divided by as it is read.</summary>
    public float Unit { get; init; } = 1;

    /// <summary>The <see cref="Unit"/> that brings a picture's brightest pixel to 1. Other files keep their values.</summary>
    public static float NaturalUnit(InputFile file)
    {
        float brightest = file.IsPicture ? TensorPrimitives.Max(new Images(file).Read(0)) : 1;
        return brightest > 0 ? brightest : 1;
    }

    public float[] Read(int slice)
    {
        var image = new float[Shape.Rows * Shape.Columns];
        file.Data.ReadPage(slice, image);
        int bad = Array.FindIndex(image, value => !float.IsFinite(value));
        if (bad >= 0)
        {
            var (row, column) = Math.DivRem(bad, Shape.Columns);
            throw BadFile.Because(
                Name, $"slice {slice}, row {row}, column {column} is {image[bad]}; replace it with a finite value");
        }

        TensorPrimitives.Divide(image, Unit, image);
        return image;
    }
}
