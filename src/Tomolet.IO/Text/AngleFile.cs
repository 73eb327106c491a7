using System.Globalization;
using System.Text.RegularExpressions;

namespace Tomolet.IO;

/// <summary>Reads a list of angles in degrees: one row or one column, as text or in any array format.</summary>
internal static partial class AngleFile
{
    public static double[] ReadDegrees(string path) => FileFormat.Of(path) is null ? ReadText(path) : ReadArray(path);

    private static double[] ReadArray(string path)
    {
        using InputFile file = FileFormat.Open(path);
        if (file.ReadDegrees is { } read)
        {
            return read();
        }

        ArraySource array = file.Data;
        if (array.Pages > 1 || Math.Min(array.Rows, array.Columns) > 1)
        {
            throw BadFile.Because(path, $"the array is {array.ShapeText}, but angles must be one row or one column");
        }

        var degrees = new float[array.Rows * array.Columns];
        array.ReadPage(0, degrees);
        return Array.ConvertAll(degrees, angle => (double)angle);
    }

    private static double[] ReadText(string path)
    {
        List<double> degrees = [];
        int rows = 0;
        foreach (var (number, line) in TextFile.ReadLines(path))
        {
            if (rows == 0 && Heading().IsMatch(line))
            {
                if (Radians().IsMatch(line))
                {
                    throw BadFile.Because(path, $"line {number} speaks of radians; convert the angles to degrees");
                }

                continue;
            }

            string[] cells = Cells(line);
            degrees.AddRange(cells.Select(cell => Parse(cell, path, number)));
            rows += cells.Length > 0 ? 1 : 0;
            if (rows > 1 && degrees.Count > rows)
            {
                throw BadFile.Because(path, $"by line {number} there are several rows and several columns; "
                    + "keep one row or one column of angles, and write decimals with a point");
            }
        }

        return degrees.Count > 0
            ? [.. degrees]
            : throw BadFile.Because(path, "it holds no angles; give one in degrees for each view");
    }

    /// <summary>A line has one kind of separator. Spreadsheets choose semicolons when the comma is their decimal mark.</summary>
    private static string[] Cells(string line)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        line = line.Replace('"', ' ').Replace('°', ' ').Replace('−', '-').Trim('[', ']');
        return line.Contains(';') ? line.Replace(',', '.').Split(';', Tidy)
            : line.Contains(',') ? line.Split(',', Tidy)
            : line.Split((char[]?)null, Tidy);
    }

    private static double Parse(string cell, string path, int line) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double angle) && double.IsFinite(angle)
            ? angle
            : throw BadFile.Because(
                path, $"line {line} has \"{cell[..Math.Min(cell.Length, 40)]}\" where an angle such as -12.5 should be");

    // A line that starts with a word, other than the words for numbers that are missing or not finite.
    [GeneratedRegex("""^["']?(?!(nan|n/?a|inf|infinity)\b)\p{L}""", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    [GeneratedRegex(@"(?<!\p{L})rad(ians?)?(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex Radians();
}
