using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A command that ends with one answer, as text or as JSON.</summary>
internal abstract class AnsweringVerb : Verb
{
    private readonly Switch json;

    protected AnsweringVerb(string name, string description)
        : base(name, description) => json = this.With(new Switch("--json", "Print exactly one JSON object."));

    public sealed override ExitCode Execute(ParseResult parsed)
    {
        OutputFlag.CheckAll(this, parsed);
        var answer = Run(parsed);
        if (answer.Error is not null)
            Terminal.Say($"dmapf: {FlagSpelling.Respell(answer.Error)}");
        if (json.IsOn(parsed))
            Terminal.PrintJson(answer.Fields + Warnings.WriteTo);
        else
            Terminal.Print(answer.Text());
        return answer.Code;
    }

    /// <summary>
    /// Computes on threads and writes the outcome, with progress on a terminal and Ctrl-C as a cancellation.
    /// </summary>
    protected static Answer OnThreads(TimeSpan? limit, Func<IProgress<JobProgress>?, CancellationToken, Answer> compute)
    {
        using var interrupt = new Interrupt();
        using var progress = ProgressLine.OnTerminal(_ => limit);
        return compute(progress, interrupt.Token);
    }

    protected abstract Answer Run(ParseResult parsed);
}
