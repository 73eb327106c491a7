using System.Collections.Immutable;
using System.CommandLine;
using System.Globalization;

namespace Tomolet.Cli;

/// <summary>The flags that list the values to try for one weight.</summary>
internal sealed class SweepAxis(string weight)
{
    private static readonly ImmutableArray<double> DefaultFactors = [0.25, 0.5, 1, 2, 4];

    private readonly Option<ImmutableArray<double>?> _factors = Flag.Weights(
        $"--{weight}-factors", $"Multiples of the {weight} that reconstruct would use. Default: 0.25,0.5,1,2,4.");

    private readonly Option<ImmutableArray<double>?> _values = Flag.Weights(
        $"--{weight}s", $"The values of {weight} to try, in place of factors.");

    public IEnumerable<Option> All => [_factors, _values];

    /// <summary>Checks the flags, and counts the values. A weight that the method lacks has the one value 0.</summary>
    public int Count(ParseResult arguments, Method method, bool isUsed)
    {
        Option[] given = [.. All.Where(option => arguments.GetResult(option) is not null)];
        return given.Length > 1 ? throw new ArgumentException($"Give {_factors.Name} or {_values.Name}, not both.")
            : isUsed ? (arguments.GetValue(_values) ?? arguments.GetValue(_factors) ?? DefaultFactors).Length
            : given.Length == 0 ? 1
            : throw new ArgumentException($"The method {Flag.Spelling(method)} has no {weight}; leave out {given[0].Name}.");
    }

    public double[] Values(ParseResult arguments, double centre) => arguments.GetValue(_values) is { } values
        ? [.. values]
        : [.. (arguments.GetValue(_factors) ?? DefaultFactors).Select(factor => Round(factor * centre)).Distinct()];

    /// <summary>Four digits are short enough for a caption, which then gives exactly the weight that was tried.</summary>
    private static double Round(double value) => double.Parse($"{value:G4}", CultureInfo.InvariantCulture);
}
