using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Tomolet.IO;

/// <summary>File names that differ in a number, such as <c>view_9</c> and <c>view_10</c>.</summary>
internal static partial class NumberedNames
{
    /// <summary>A key that puts names in natural order: each number is preceded by its count of digits.</summary>
    public static string SortKey(string name) => Number().Replace(name.ToUpperInvariant(), number =>
    {
        string digits = number.Value.TrimStart('0');
        return $"{digits.Length:D3}{digits}";
    });

    /// <summary>Refuses a stray or missing file, either of which would give every later view the wrong angle.</summary>
    public static void CheckSequence(string path, string[] sorted)
    {
        string[] series = [.. sorted.DistinctBy(name => Number().Replace(name, "0"), StringComparer.OrdinalIgnoreCase)];
        if (series is [var one, var other, ..] && sorted.Any(Number().IsMatch))
        {
            throw BadFile.Because(
                path, $"'{one}' and '{other}' are not of one numbered series; pick the projections with a pattern in quotes");
        }

        BigInteger[][] numbers = Array.ConvertAll(sorted, name =>
            Number().Matches(name).Select(number => BigInteger.Parse(number.Value, CultureInfo.InvariantCulture)).ToArray());
        BigInteger[][] steps =
        [
            .. Enumerable.Range(0, numbers[0].Length)
                .Select(place => numbers.Zip(numbers.Skip(1), (before, after) => after[place] - before[place]).ToArray())
                .Where(changes => changes.Any(change => !change.IsZero)),
        ];

        // Beside a time or an angle, the counter is the number that goes up by one.
        BigInteger[] counter = steps is [var only] ? only : Array.Find(steps, changes => changes.Min().IsOne) ?? [];
        BigInteger least = counter.DefaultIfEmpty().Min();
        int gap = Array.FindIndex(counter, step => least.IsZero ? step.IsZero : step != least);
        if (gap >= 0)
        {
            throw BadFile.Because(path, least.IsZero
                ? $"'{sorted[gap]}' and '{sorted[gap + 1]}' have the same number; remove one"
                : $"a file is missing between '{sorted[gap]}' and '{sorted[gap + 1]}'; restore it, or number the files evenly");
        }
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}
