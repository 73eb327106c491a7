using System.CommandLine;

namespace Tomolet.Cli;

/// <summary>The value of a flag that takes a number, or <c>auto</c> to have it estimated.</summary>
internal readonly record struct NumberOrAuto(double? Value)
{
    public bool IsAuto => Value is null;

    public static Option<NumberOrAuto?> Option(string name, string placeholder, string description, string example) =>
        Flag.Parsed<NumberOrAuto>(name, $"{placeholder}|auto", description, $"{example}, or auto", text =>
            text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? new NumberOrAuto(null)
            : Flag.ParseNumber<double>(text) is { } number ? new NumberOrAuto(number)
            : null);
}
