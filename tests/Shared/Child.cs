using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace DistributedMapf.Testing;

/// <summary>
/// A process that a test or benchmark has started, with all that it prints. Disposing of it kills it.
/// </summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();
    private readonly Task reading;

    public Child(
        string program,
        IEnumerable<string> arguments,
        IEnumerable<KeyValuePair<string, string>>? environment = null,
        string? folder = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        foreach (var name in start.Environment.Keys.Where(IsSetting).ToList())
            start.Environment.Remove(name);
        foreach (var (name, value) in environment ?? [])
            start.Environment[name] = value;
        process = Process.Start(start) ?? throw new IOException($"{program} did not start");
        reading = Task.WhenAll(Collect(process.StandardOutput, output), Collect(process.StandardError, error));
    }

    /// <summary>The published program if there is one, else the one built beside this assembly.</summary>
    public static string Dmapf { get; set; } = Environment.GetEnvironmentVariable("PUBLISHED_DMAPF")
        ?? Path.Combine(AppContext.BaseDirectory, "dmapf");

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Output => Snapshot(output);

    public string Error => Snapshot(error);

    /// <summary>Runs a program to its end.</summary>
    public static async Task<Exit> RunAsync(
        string program,
        IEnumerable<string> arguments,
        IEnumerable<KeyValuePair<string, string>>? environment = null,
        string? folder = null)
    {
        using var child = new Child(program, arguments, environment, folder);
        return await child.ExitAsync();
    }

    /// <summary>Sends a signal, named as in <c>TERM</c>.</summary>
    public async Task SignalAsync(string signal)
    {
        var sent = await RunAsync(
            "sh",
            ["-c", "kill -s \"$0\" \"$1\"", signal, Id.ToString(CultureInfo.InvariantCulture)]);
        if (sent.Code != 0)
            throw new IOException($"process {Id} took no signal: {sent.Error}\n{Error}");
    }

    /// <param name="deadline">When to take it for hung, if it is known to need longer than usual.</param>
    public async Task<Exit> ExitAsync(TimeSpan? deadline = null)
    {
        await Eventually.TrueAsync(
            () => process.HasExited && reading.IsCompleted,
            () => $"{process.StartInfo.FileName} ends\n{Output}\n{Error}",
            deadline);
        return new(process.ExitCode, Output, Error);
    }

    /// <summary>Waits until it has printed some text, on either stream.</summary>
    public Task PrintsAsync(string text) =>
        Eventually.TrueAsync(() => HasPrinted(text), () => $"it prints '{text}'\n{Output}\n{Error}");

    /// <summary>As <c>kill -9</c>.</summary>
    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static string Snapshot(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    private static async Task Collect(StreamReader stream, StringBuilder text)
    {
        var buffer = new char[4096];
        while (await stream.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count)
        {
            lock (text)
                text.Append(buffer, 0, count);
        }
    }

    /// <summary>The variables that would give the program settings of the shell that runs the tests.</summary>
    private static bool IsSetting(string variable) =>
        variable.StartsWith("DMAPF_", StringComparison.Ordinal)
        || variable.StartsWith("OTEL_", StringComparison.Ordinal);

    /// <exception cref="IOException">It has ended without printing the text.</exception>
    private bool HasPrinted(string text)
    {
        // This is read first, so that what it prints as it ends is not missed.
        var hasEnded = reading.IsCompleted;
        if ((Output + Error).Contains(text, StringComparison.Ordinal))
            return true;
        return hasEnded ? throw new IOException($"it ended without '{text}'\n{Output}\n{Error}") : false;
    }
}

internal sealed record Exit(int Code, string Output, string Error)
{
    /// <summary>Standard output, which must be exactly one JSON value.</summary>
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    /// <summary>This, if it has the exit code; else an error that shows what was printed.</summary>
    public Exit Expect(int code) =>
        Code == code
            ? this
            : throw new InvalidOperationException($"expected exit code {code}, not {Code}\n{Output}\n{Error}");
}
