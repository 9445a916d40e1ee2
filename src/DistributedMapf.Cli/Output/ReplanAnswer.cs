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
            Warnings.Say([$"{tracePath} is not written, since no run was traced to its end"]);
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
        return answer with { Text = () => string.Join('\n', DescribeTimes(result).Concat(DescribeStranded(result))) };
    }

    private static string[] DescribeTimes(ReplanResult result)
    {
        var fixedRoutes = result.FixedRoutes;
        var runs = $"({Prose.Count(fixedRoutes.Seeds, "run")}, {fixedRoutes.Elapsed.TotalSeconds:0.00} s)";
        if (fixedRoutes.Tpg == 0 && HasStranded(result))
            return [$"no robot makes a trip under every policy, so there are no times to compare {runs}"];
        var newShare = SimulationAnswer.Share(result.ReplanImprovement, result.ReplanImprovementMargin);
        var fixedShare = SimulationAnswer.Share(fixedRoutes.Improvement, fixedRoutes.ImprovementMargin);
        return
        [
            $"new routes win back {newShare} of the time lost to delays, and fixed routes {fixedShare} {runs}",
            $"mean arrival: {fixedRoutes.Tpg:0.00} steps in the planned order, "
            + $"{fixedRoutes.Btpg:0.00} first come first served, {result.Replan:0.00} with new routes, "
            + $"{fixedRoutes.Ideal:0.00} ideal",
        ];
    }

    private static bool HasStranded(ReplanResult result) =>
        result.TpgStranded + result.BtpgStranded + result.ReplanStranded > 0;

    private static IEnumerable<string> DescribeStranded(ReplanResult result)
    {
        if (!HasStranded(result))
            yield break;
        yield return $"robots that never arrive, and count in no mean: {result.TpgStranded:0.#} in the planned order, "
            + $"{result.BtpgStranded:0.#} first come first served, {result.ReplanStranded:0.#} with new routes";
        foreach (var robots in result.Stranded.GroupBy(robot => robot.Cause).OrderBy(robots => robots.Key))
            yield return $"  {Describe(robots.Key)}: {string.Join(", ", robots.Select(robot => robot.Name))}";
    }

    private static string Describe(StrandingCause cause) => cause switch
    {
        StrandingCause.BrokeDown => "broken down",
        StrandingCause.GoalHeld => "a broken robot holds the goal",
        StrandingCause.CutOff => "a broken robot blocks every way to the goal",
        _ => "no way past the other robots was found",
    };
}
