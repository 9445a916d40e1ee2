namespace DistributedMapf.Cli;

internal static class ReplanAnswer
{
    /// <summary>Writes the trace, if there is a file for it, and sums up the runs.</summary>
    public static Answer Write(ReplanResult result, string? tracePath)
    {
        if (tracePath is null)
            return Of(result).Wrote([]);
        if (result.Trace is not { } trace)
        {
            var cause = result.FixedRoutes.Status == RunStatus.Complete
                ? $"the job kept no trace; one holds at most {Limits.PathSteps:N0} steps for a robot, "
                    + $"and {Limits.TraceSteps:N0} in all"
                : "the first run was not finished";
            Warnings.Say([$"{tracePath} is not written, since {cause}"]);
            return Of(result).Wrote([]);
        }

        FileEndings.Check(tracePath, FileEndings.Json);
        PlanFile.Write(trace, tracePath);
        return Of(result).Wrote([tracePath]);
    }

    /// <summary>The fields are those of a simulation with fixed routes, and more.</summary>
    public static Answer Of(ReplanResult result)
    {
        var answer = SimulationAnswer.Of(result.FixedRoutes).With(json =>
        {
            json.WriteNumber("replan", result.Replan);
            json.WriteNumber("replanImprovement", result.ReplanImprovement);
            json.WriteOptional("replanImprovementMargin", result.ReplanImprovementMargin);
            json.WriteNumber("steps", result.Steps);
            json.WriteNumber("repairs", result.Repairs);
            json.WriteNumber("refusedRepairs", result.RefusedRepairs);
            json.WriteNumber("tpgStranded", result.TpgStranded);
            json.WriteNumber("btpgStranded", result.BtpgStranded);
            json.WriteNumber("replanStranded", result.ReplanStranded);
            json.WriteObjects("stranded", result.Stranded, robot =>
            {
                json.WriteNumber("agent", robot.Agent);
                json.WriteString("name", robot.Name);
                json.WriteString("cause", robot.Cause.Word());
            });
        });
        if (result.FixedRoutes.Seeds == 0)
            return answer;
        var hasStranded = result.TpgStranded + result.BtpgStranded + result.ReplanStranded > 0;
        return answer with { Text = () => hasStranded ? DescribeStranded(result) : DescribeGain(result) };
    }

    private static string DescribeGain(ReplanResult result)
    {
        var newShare = SimulationAnswer.Share(result.ReplanImprovement, result.ReplanImprovementMargin);
        var fixedShare = SimulationAnswer.Share(result.FixedRoutes.Improvement, result.FixedRoutes.ImprovementMargin);
        return $"new routes win back {newShare} of the time lost to delays, and fixed routes {fixedShare} "
            + $"{Runs(result)}\nmean arrival: {Means(result)}";
    }

    /// <summary>
    /// Where some robots never arrive, their number says more than the time that the others win back.
    /// </summary>
    private static string DescribeStranded(ReplanResult result)
    {
        List<string> lines =
        [
            $"robots that never arrive: {result.TpgStranded:0.#} in the planned order, "
            + $"{result.BtpgStranded:0.#} first come first served, {result.ReplanStranded:0.#} with new routes "
            + Runs(result),
        ];
        foreach (var robots in result.Stranded.GroupBy(robot => robot.Cause).OrderBy(robots => robots.Key))
            lines.Add($"  {Describe(robots.Key)}: {string.Join(", ", robots.Select(robot => robot.Name))}");
        if (result.FixedRoutes.Tpg > 0)
            lines.Add($"mean arrival of those that arrive under every policy: {Means(result)}");
        return string.Join('\n', lines);
    }

    private static string Runs(ReplanResult result) =>
        $"({Prose.Count(result.FixedRoutes.Seeds, "run")}, {result.FixedRoutes.Elapsed.TotalSeconds:0.00} s)";

    private static string Means(ReplanResult result) =>
        $"{result.FixedRoutes.Tpg:0.00} steps in the planned order, "
        + $"{result.FixedRoutes.Btpg:0.00} first come first served, {result.Replan:0.00} with new routes, "
        + $"{result.FixedRoutes.Ideal:0.00} ideal";

    private static string Describe(StrandingCause cause) => cause switch
    {
        StrandingCause.BrokeDown => "broken down",
        StrandingCause.GoalHeld => "a broken robot holds the goal",
        StrandingCause.CutOff => "a broken robot blocks every way to the goal",
        _ => "no way past the other robots was found",
    };
}
