using System.Globalization;
using System.Text.RegularExpressions;

namespace Tomolet.IO;

/// <summary>Parses the cells of one file, and makes sure that its points and commas can mean only one thing.</summary>
/// <param name="path">The file, for messages.</param>
/// <param name="mayBeContinental">Whether a point might group thousands, as where cells are split by semicolons.</param>
internal sealed partial class TextNumbers(string path, bool mayBeContinental)
{
    private (int Line, string Cell)? _point, _comma;
    private bool _hasSureDecimal, _hasWholeNumber;

    public static bool IsNumber(string cell) => TryParse(cell, out _);

    public double Parse(string cell, int line)
    {
        if (!TryParse(cell, out double value))
        {
            string found = cell.Length == 0 ? "an empty cell" : $"\"{cell[..Math.Min(cell.Length, 40)]}\"";
            throw BadFile.Because(path, $"line {line} has {found} where a number such as -12.5 should be");
        }

        bool hasPoint = cell.Contains('.'), hasComma = cell.Contains(',');
        _point ??= hasPoint ? (line, cell) : null;
        _comma ??= hasComma ? (line, cell) : null;
        _hasWholeNumber |= !hasPoint && !hasComma;
        _hasSureDecimal = _hasSureDecimal || ((hasPoint || hasComma) && !Thousands().IsMatch(cell));
        return value;
    }

    /// <summary>Call this after the last cell.</summary>
    public void CheckMarks()
    {
        if (_point is { } point && _comma is { } comma)
        {
            throw BadFile.Because(path, $"line {point.Line} has \"{point.Cell}\" but line {comma.Line} has \"{comma.Cell}\"; "
                + "use one decimal mark, and no separator for thousands");
        }

        if (!_hasSureDecimal && (_comma ?? (mayBeContinental && _hasWholeNumber ? _point : null)) is { } doubtful)
        {
            throw BadFile.Because(path, $"line {doubtful.Line} has \"{doubtful.Cell}\", which may be decimals or thousands; "
                + "save it without separators for thousands, or with another number of decimals");
        }
    }

    private static bool TryParse(string cell, out double value) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        && float.IsFinite((float)value);

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();
}
