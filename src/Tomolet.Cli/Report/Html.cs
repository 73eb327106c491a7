using System.Net;

namespace Tomolet.Cli;

/// <summary>The pieces of a page. Parameters are plain text, and are escaped here, unless they are called markup.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Figure(string title, string markup, string caption) =>
        $"<figure><h2>{Text(title)}</h2>{markup}<figcaption>{Text(caption)}</figcaption></figure>";

    public static string Table(string title, IEnumerable<(string Label, string Text)> rows) =>
        $"<section><h2>{Text(title)}</h2><table>"
        + string.Concat(rows.Select(row => $"<tr><th>{Text(row.Label)}</th><td>{Text(row.Text)}</td></tr>"))
        + "</table></section>";

    /// <summary>A list beside the figures; nothing if it is empty.</summary>
    public static string Aside(string title, IReadOnlyList<string> items) => items.Count == 0 ? "" :
        $"<aside><h2>{Text(title)}</h2><ul>{string.Concat(items.Select(item => $"<li>{Text(item)}</li>"))}</ul></aside>";

    public static string Picture(string title, float[] values, int columns, (double Black, double White) window, string note) =>
        Figure(title, Image(title, values, columns, window), $"{note} Black is {window.Black:G3}, white {window.White:G3}.");

    /// <summary>A grey picture: square, or with this ratio of width to height.</summary>
    public static string Image(string title, float[] values, int columns, (double Black, double White) window, double aspect = 1)
    {
        var picture = new GreyPicture(columns, values.Length / columns);
        picture.Draw(0, 0, values, columns, window);
        string style = aspect == 1 ? "" : $" style=\"aspect-ratio: {aspect:F3}; width: {Math.Min(100, 100 * aspect):F1}%\"";
        return $"""<img alt="{Text(title)}" src="{DataUrl(picture)}"{style}>""";
    }

    /// <summary>Shows one frame at a time. It is made of radio buttons, so that the page needs no script.</summary>
    public static string Slider((string Label, string Markup)[] frames) => "<div class=\"slider\">" + string.Concat(
        frames.Select((frame, index) => $"""<input type="radio" name="slider" aria-label="{Text(frame.Label)}" """
            + $"{(index == frames.Length / 2 ? "checked" : "")}><div>{frame.Markup}{Text(frame.Label)}</div>")) + "</div>";

    public static string DataUrl(GreyPicture picture) => "data:image/png;base64," + Convert.ToBase64String(picture.ToPng());
}
