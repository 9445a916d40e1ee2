namespace DistributedMapf.Benchmarks;

/// <summary>One run of CBSH2-RTC or EECBS, which take the same flags and print the same line of results.</summary>
/// <param name="Process">Its time and memory.</param>
/// <param name="Cost">The cost of its plan, if it found one.</param>
internal sealed record CbsPeerRun(TimedProcess Process, long? Cost)
{
    public bool IsSolved => Cost is not null;

    public static CbsPeerRun Optimal(string program, Instance instance, double limitSeconds) =>
        Of(program, instance, limitSeconds, solvedStatus: "Optimal");

    public static CbsPeerRun Bounded(string program, Instance instance, double limitSeconds, double bound) =>
        Of(program, instance, limitSeconds, solvedStatus: "Succeed", $"--suboptimality={bound}");

    private static CbsPeerRun Of(
        string program, Instance instance, double limitSeconds, string solvedStatus, params string[] flags)
    {
        string[] arguments =
        [
            "-m", instance.MapFile,
            "-a", instance.ScenarioFile,
            "-k", $"{instance.Agents}",
            "-t", $"{limitSeconds}",
            .. flags,
        ];

        // The peer does not always keep its limit, so it is killed just after.
        var process = TimedProcess.Run(program, arguments, TimeSpan.FromSeconds(limitSeconds + 0.1));
        return new(process, new PeerOutput(process.Output).FieldAfter(solvedStatus));
    }
}
