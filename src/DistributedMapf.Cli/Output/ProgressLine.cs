namespace DistributedMapf.Cli;

/// <summary>One line of standard error that is kept up to date, and wiped at the end.</summary>
/// <param name="limitOf">For a stage, how long after the start it must end; null if that is open or unknown.</param>
/// <param name="interruptKeepsResult">Whether Ctrl-C ends the work with its best result, or leaves it running.</param>
/// <param name="clock">Measures the time that is shown.</param>
internal sealed class ProgressLine(Func<string, TimeSpan?> limitOf, bool interruptKeepsResult, TimeProvider clock)
    : IProgress<JobProgress>, IDisposable
{
    private long startedAt = clock.GetTimestamp();
    private bool isShown;

    private TimeSpan Elapsed => clock.GetElapsedTime(startedAt);

    /// <summary>Null in a pipe, where nothing is shown.</summary>
    public static ProgressLine? OnTerminal(Func<string, TimeSpan?> limitOf, bool interruptKeepsResult = true)
    {
        var isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return isTerminal ? new(limitOf, interruptKeepsResult, TimeProvider.System) : null;
    }

    /// <summary>What matters most comes first, since a narrow terminal cuts the line.</summary>
    public static string Describe(JobProgress progress, TimeSpan? left = null, bool interruptKeepsResult = false)
    {
        var isSolving = progress.Stage == "solve";
        var lacksPlan = isSolving && progress.Cost is null;
        var done = DescribeDone(progress);
        string?[] parts =
        [
            isSolving ? null : done,
            lacksPlan ? "no plan yet" : null,
            progress.Cost is { } cost ? $"cost {cost:#,0.###}" : null,
            DescribeBound(progress),
            progress.Pairs is { } pairs ? Prose.Count(pairs, "pair") : null,
            left is { } time ? $"{Math.Ceiling(Math.Max(0, time.TotalSeconds)):N0} s left" : null,
        ];
        var line = $"{progress.Stage}: {string.Join(", ", parts.OfType<string>())}";
        if (interruptKeepsResult && !lacksPlan)
            line += isSolving ? "; Ctrl-C keeps the best plan" : "; Ctrl-C keeps what is done";
        return isSolving ? $"{line} ({done})" : line;
    }

    public void Report(JobProgress value) =>
        Show(Describe(value, limitOf(value.Stage) - Elapsed, interruptKeepsResult));

    /// <summary>Shows why there is no progress yet. Time in a queue does not count towards the limit.</summary>
    public void ShowWaiting(string state)
    {
        startedAt = clock.GetTimestamp();
        Show(state);
    }

    public void Dispose()
    {
        if (isShown)
            Terminal.Overwrite("");
    }

    private static string DescribeDone(JobProgress progress)
    {
        var unit = progress.Stage switch
        {
            "solve" => "node",
            "graph" => "group",
            "simulate" => "run",
            "deliver" => "task",
            _ => "agent",
        };
        return progress.Total is { } total
            ? $"{progress.Done:N0} of {Prose.Count(total, unit)}"
            : Prose.Count(progress.Done, unit);
    }

    private static string? DescribeBound(JobProgress progress) => progress switch
    {
        { Cost: { } cost, LowerBound: > 0 and { } bound } => $"gap {100 * Math.Max(0, (cost - bound) / bound):0.##}%",
        { LowerBound: { } bound } => $"lower bound {bound:#,0.###}",
        _ => null,
    };

    private void Show(string text)
    {
        var line = $"{Elapsed.TotalSeconds,5:0.0} s  {text}";

        // A line that wraps could not be overwritten.
        var width = Console.WindowWidth;
        if (width > 1 && line.Length >= width)
            line = line[..(width - 1)];
        Terminal.Overwrite(line);
        isShown = true;
    }
}
