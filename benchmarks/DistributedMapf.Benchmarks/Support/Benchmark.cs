using System.CommandLine;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// A command that measures something and prints Markdown tables. A subclass makes its flags with <see cref="Flag"/>,
/// adds them in its constructor, and is listed in Program.cs.
/// </summary>
internal abstract class Benchmark : Command
{
    private ParseResult? commandLine;

    protected Benchmark(string name, string description)
        : base(name, description)
    {
        SetAction(parsed =>
        {
            commandLine = parsed;
            Run();
        });
    }

    private ParseResult CommandLine => commandLine ?? throw new InvalidOperationException("the run has not begun");

    protected abstract void Run();

    protected T ValueOf<T>(Argument<T> argument) => CommandLine.GetRequiredValue(argument);

    /// <summary>The value of a flag that is required or has a default.</summary>
    protected T ValueOf<T>(Option<T> flag) => CommandLine.GetRequiredValue(flag);

    /// <summary>The value of a flag, or null or false if it was left out.</summary>
    protected T? OptionalValueOf<T>(Option<T> flag) => CommandLine.GetValue(flag);
}
