using System.CommandLine;

namespace Tomolet.Cli;

/// <summary>The flags that choose and tune the method.</summary>
internal sealed class MethodOptions
{
    private readonly Option<Method?> _method = Flag.Choice<Method>("--method", "The method. Default: complementary.");
    private readonly Option<RampFilter?> _filter = Flag.Choice<RampFilter>("--filter", "The filter of fbp. Default: ramp.");
    private readonly Option<double?> _alpha = Flag.Weight(
        "--alpha", "A", "The weight of curvelet sparsity. Default: from the data.");
    private readonly Option<double?> _beta = Flag.Weight("--beta", "B", "The weight of total variation. Default: from the data.");
    private readonly Option<double?> _mu = Flag.Positive("--mu", "M", "The coupling of the steps of complementary and bb.");
    private readonly Option<int?> _iterations = Flag.Count("--iterations", "N", "The most iterations in each step of a method.");
    private readonly Option<int?> _outerSteps = Flag.Count("--outer-steps", "N", "The outer steps of complementary and bb.");
    private readonly Option<int?> _threads = Flag.Threads();

    public IEnumerable<Option> All => [_method, _filter, _alpha, _beta, _mu, _iterations, _outerSteps, _threads];

    public ReconstructionOptions Read(ParseResult arguments, Terminal terminal)
    {
        Method method = arguments.GetValue(_method) ?? Method.Complementary;
        foreach (Option option in All.Where(option => arguments.GetResult(option) is not null && !Affects(option, method)))
        {
            terminal.Warn($"{option.Name} has no effect on the method {Flag.Spelling(method)}.");
        }

        return new ReconstructionOptions
        {
            Method = method,
            Filter = arguments.GetValue(_filter) ?? RampFilter.Ramp,
            Alpha = arguments.GetValue(_alpha),
            Beta = arguments.GetValue(_beta),
            Mu = arguments.GetValue(_mu),
            MaxIterations = arguments.GetValue(_iterations),
            OuterSteps = arguments.GetValue(_outerSteps),
            Execution = new ExecutionOptions { Threads = arguments.GetValue(_threads) ?? 0 },
        };
    }

    private bool Affects(Option option, Method method) =>
        option == _filter ? method is Method.Fbp
        : option == _alpha ? method is not (Method.Fbp or Method.Tv)
        : option == _beta ? method is not (Method.Fbp or Method.L1 or Method.L1Analysis)
        : option == _mu || option == _outerSteps ? method is Method.Complementary or Method.BackwardBackward
        : option != _iterations || method is not Method.Fbp;
}
