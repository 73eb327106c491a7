namespace Tomolet.Cli;

/// <summary>
/// A choice of views or slices, <c>A:B[:STEP]</c>, counted from 0 and without B. The default value chooses all.
/// </summary>
internal readonly record struct IndexRange(int? Start, int? Stop, int? Step)
{
    public const string Syntax = "A:B or A:B:STEP in whole numbers, counted from 0 and without B";

    public static IndexRange? Parse(string text)
    {
        string[] parts = text.Split(':');
        int?[] numbers = Array.ConvertAll(parts, Flag.ParseNumber<int>);
        return parts.Length is 2 or 3 && parts.Zip(numbers).All(part => part.First.Length == 0 || part.Second >= 0)
            && numbers is not [_, _, 0]
            ? new IndexRange(numbers[0], numbers[1], numbers.ElementAtOrDefault(2))
            : null;
    }

    public int[] Resolve(int count, string flag)
    {
        int start = Start ?? 0, stop = Stop ?? count, step = Step ?? 1;
        return start < stop && stop <= count
            ? [.. Enumerable.Range(0, (stop - start - 1) / step + 1).Select(i => start + i * step)]
            : throw new ArgumentException($"{flag} {start}:{stop} must be a range within 0:{count} that is not empty.");
    }
}
