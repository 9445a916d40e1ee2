namespace DistributedMapf.Cli;

internal static class SimulationAnswer
{
    public static Answer Of(SimulationResult result) => new(CodeOf(result), () => Describe(result), json =>
    {
        json.WriteString("status", result.Status.Word());
        json.WriteNumber("seeds", result.Seeds);
        json.WriteNumber("tpg", result.Tpg);
        json.WriteNumber("btpg", result.Btpg);
        json.WriteNumber("ideal", result.Ideal);
        json.WriteNumber("improvement", result.Improvement);
        json.WriteOptional("improvementMargin", result.ImprovementMargin);
        json.WriteNumber("usedPairs", result.UsedPairs);
        json.WriteOptional("makespanWithWaits", result.MakespanWithWaits);
        json.WriteOptional("makespanWithoutWaits", result.MakespanWithoutWaits);
        json.WriteSeconds("seconds", result.Elapsed);
    });

    /// <summary>As in "57.1% ± 2.3".</summary>
    public static string Share(double share, double? margin) =>
        margin is { } half ? $"{100 * share:0.0}% ± {100 * half:0.0}" : $"{100 * share:0.0}%";

    private static ExitCode CodeOf(SimulationResult result) => result switch
    {
        { Status: RunStatus.Cancelled } => ExitCode.Interrupted,
        { Seeds: 0 } => ExitCode.LimitReached,
        _ => ExitCode.Done,
    };

    private static string Describe(SimulationResult result)
    {
        if (result.Seeds == 0)
            return $"{result.Status.Word()}: no run was finished";
        var text = $"wins back {Share(result.Improvement, result.ImprovementMargin)} of the time lost to delays, "
            + $"switching {result.UsedPairs:0.0} pairs a run "
            + $"({Prose.Count(result.Seeds, "run")}, {result.Elapsed.TotalSeconds:0.00} s)\n"
            + $"mean arrival: {result.Tpg:0.00} steps in the planned order, "
            + $"{result.Btpg:0.00} first come first served, {result.Ideal:0.00} ideal";
        return result.MakespanWithWaits is { } withWaits
            ? $"{text}\nmakespan with no delays: {withWaits:0.0} s with the planned waits, "
                + $"{result.MakespanWithoutWaits:0.0} s without"
            : text;
    }
}
