using System.CommandLine;

namespace DistributedMapf.Cli;

/// <summary>A command that does something, rather than hold other commands.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    private const string UsualHeading = "Options";

    private readonly Dictionary<Option, string> headings = [];

    public abstract ExitCode Execute(ParseResult parsed);

    /// <summary>Where an option stands in the help.</summary>
    public string HeadingOf(Option option) => headings.GetValueOrDefault(option, UsualHeading);

    /// <summary>Puts the options that a callback adds under a heading of the help.</summary>
    protected T Under<T>(string heading, Func<T> addFlags)
    {
        var first = Options.Count;
        var flags = addFlags();
        MoveUnder(heading, Options.Skip(first));
        return flags;
    }

    protected void MoveUnder(string heading, IEnumerable<Option> options)
    {
        foreach (var option in options)
            headings[option] = heading;
    }
}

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
        if (answer.Complaint is not null)
            Terminal.Say($"dmapf: {FlagSpelling.Respell(answer.Complaint)}");
        if (json.IsOn(parsed))
            Terminal.PrintJson(answer.Fields + Warnings.WriteTo);
        else
            Terminal.Print(answer.Text());
        return answer.Code;
    }

    /// <summary>Computes on threads and writes the outcome, with progress on a terminal and Ctrl-C as a cancellation.</summary>
    protected static Answer OnThreads(TimeSpan? limit, Func<IProgress<JobProgress>?, CancellationToken, Answer> compute)
    {
        using var interrupt = new Interrupt();
        using var progress = ProgressLine.OnTerminal(_ => limit);
        return compute(progress, interrupt.Token);
    }

    protected abstract Answer Run(ParseResult parsed);
}
