using System.CommandLine;

namespace Tomolet.Cli;

/// <summary>
/// One of the commands of <c>tomolet</c>. It reports failure by throwing; <see cref="App"/> picks the exit code.
/// </summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    public abstract void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation);

    protected void Declare(params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            Add(option);
        }
    }
}
