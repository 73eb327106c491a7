using System.Text;

namespace Tomolet.Cli;

/// <summary>Draws each iteration's relative change on a logarithmic axis, with a line for each step of the method.</summary>
internal static class ConvergencePlot
{
    private const double Left = 44, Right = 346, Top = 12, Bottom = 322;

    /// <summary>Smaller changes are the rounding of single precision.</summary>
    private const double Floor = 1e-8;

    public static string Render(IReadOnlyList<(int Step, double Change)> changes, double tolerance)
    {
        double[] logs = [.. changes.Select(point => Math.Log10(double.MinNumber(1, Math.Max(Floor, point.Change))))];
        double low = Math.Min(-1, Math.Floor(Math.Min(logs.Min(), tolerance >= Floor ? Math.Log10(tolerance) : 0)));
        double X(int iteration) => double.Lerp(Left, Right, (double)iteration / logs.Length);
        double Y(double log) => double.Lerp(Top, Bottom, log / low);

        var svg = new StringBuilder("""<svg viewBox="0 0 360 360" role="img" aria-label="Change in each iteration">""");
        for (int decade = 0; decade >= low; decade--)
        {
            svg.Append(null, $"""<path class="grid" d="M{Left} {Y(decade):F1}H{Right}"/>""");
            svg.Append(null, $"""<text x="{Left - 6}" y="{Y(decade) + 4:F1}" text-anchor="end">1e{decade}</text>""");
        }

        foreach (int tick in Enumerable.Range(0, 5).Select(quarter => quarter * logs.Length / 4).Distinct())
        {
            svg.Append(null, $"""<text x="{X(tick):F1}" y="{Bottom + 16}" text-anchor="middle">{tick}</text>""");
        }

        if (tolerance is >= Floor and <= 1)
        {
            svg.Append(null, $"""<path class="limit" d="M{Left} {Y(Math.Log10(tolerance)):F1}H{Right}"/>""");
        }

        foreach (var step in Enumerable.Range(0, logs.Length).GroupBy(index => changes[index].Step))
        {
            string points = string.Join(' ', step.Select(index => $"{X(index + 1):F1},{Y(logs[index]):F1}"));

            // The stroke of no length at the end makes a step of one iteration show as a dot.
            svg.Append(null, $"""<path class="step{step.Key % 2}" d="M{points}h0"/>""");
        }

        return $"""{svg}<text x="{(Left + Right) / 2}" y="356" text-anchor="middle">iteration</text></svg>""";
    }
}
