using System.Diagnostics;

namespace DistributedMapf.Cli;

/// <summary>One line of standard error that is kept up to date, and wiped at the end.</summary>
internal sealed class ProgressLine : IProgress<JobProgress>, IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private bool shown;

    /// <summary>Null in a pipe, where nothing is shown.</summary>
    public static ProgressLine? OnTerminal() => Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null : new();

    public static string Describe(JobProgress progress)
    {
        var unit = progress.Stage switch { "solve" => "nodes", "graph" => "groups", "simulate" => "runs", "deliver" => "tasks", _ => "agents" };
        string?[] parts =
        [
            progress.Total is { } total ? $"{progress.Done:N0} of {total:N0} {unit}" : $"{progress.Done:N0} {unit}",
            progress.Cost is { } cost ? $"cost {cost:#,0.###}" : null,
            progress.LowerBound is { } bound ? $"lower bound {bound:#,0.###}" : null,
            progress.Pairs is { } pairs ? $"{pairs:N0} pairs" : null,
        ];
        return $"{progress.Stage}: {string.Join(", ", parts.OfType<string>())}";
    }

    public void Report(JobProgress value) => Show(Describe(value));

    public void Show(string text)
    {
        // A line that wraps could not be overwritten.
        var line = $"{clock.Elapsed.TotalSeconds,5:0.0} s  {text}";
        Terminal.Overwrite(Console.WindowWidth is > 1 and var width && line.Length >= width ? line[..(width - 1)] : line);
        shown = true;
    }

    public void Dispose() => Wipe();

    public void Wipe()
    {
        if (shown)
            Terminal.Overwrite("");
    }
}
