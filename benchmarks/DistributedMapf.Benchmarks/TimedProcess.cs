using System.Diagnostics;
using System.Globalization;

namespace DistributedMapf.Benchmarks;

/// <summary>One run of a whole process, start-up included. Peak memory comes from GNU time.</summary>
internal sealed record TimedProcess(int ExitCode, string Output, double Seconds, double PeakMegabytes)
{
    /// <summary>Runs a program to its end, or kills it at the deadline.</summary>
    public static TimedProcess Run(string program, IEnumerable<string> arguments, TimeSpan deadline)
    {
        var report = Path.GetTempFileName();
        try
        {
            string[] wrapped = ["-f", "%M", "-o", report, "timeout", "--foreground", "-s", "KILL", deadline.TotalSeconds.ToString(CultureInfo.InvariantCulture), program, .. arguments];
            var clock = Stopwatch.StartNew();
            using var process = Process.Start(new ProcessStartInfo("/usr/bin/time", wrapped) { RedirectStandardOutput = true, RedirectStandardError = true })
                ?? throw new IOException($"{program} did not start");
            process.BeginErrorReadLine();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new(process.ExitCode, output, clock.Elapsed.TotalSeconds, double.Parse(File.ReadAllLines(report)[^1], CultureInfo.InvariantCulture) / 1024);
        }
        finally
        {
            File.Delete(report);
        }
    }
}
