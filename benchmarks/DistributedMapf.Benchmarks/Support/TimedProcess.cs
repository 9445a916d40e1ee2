using System.Diagnostics;
using System.Text.Json;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>One run of a whole process, start-up included. Peak memory comes from GNU time.</summary>
internal sealed record TimedProcess(int ExitCode, string Output, double Seconds, double PeakMegabytes)
{
    /// <summary>Runs a program to its end, or kills it at the deadline.</summary>
    public static TimedProcess Run(string program, IEnumerable<string> arguments, TimeSpan deadline)
    {
        using var files = new Scratch();
        var memoryReport = files["memory.txt"];
        string[] reportPeakMemory = ["-f", "%M", "-o", memoryReport];
        string[] killAtDeadline = ["timeout", "--foreground", "-s", "KILL", $"{deadline.TotalSeconds}"];
        string[] wrapped = [.. reportPeakMemory, .. killAtDeadline, program, .. arguments];
        var start = new ProcessStartInfo("/usr/bin/time", wrapped)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start) ?? throw new IOException($"{program} did not start");
        process.BeginErrorReadLine();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        var seconds = clock.Elapsed.TotalSeconds;

        var peakKilobytes = Numbers.Parse<double>(File.ReadAllLines(memoryReport)[^1]);
        return new(process.ExitCode, output, seconds, peakKilobytes / 1024);
    }

    public JsonElement ParseJson() => JsonElement.Parse(Output);

    /// <summary>Stops the benchmark unless the program exited with 0.</summary>
    public void RequireSuccess(string program, string input)
    {
        if (ExitCode != 0)
            throw new IOException($"{program} exited with {ExitCode} on {input}\n{Output}");
    }
}
