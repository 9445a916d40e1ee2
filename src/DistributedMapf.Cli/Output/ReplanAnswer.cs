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
        return result.FixedRoutes.Seeds == 0 ? answer : answer with { Text = () => string.Join('\n', Describe(result)) };
    }

    private static IEnumerable<string> Describe(ReplanResult result)
    {
        var fixedRoutes = result.FixedRoutes;
        yield return $"new routes win back {SimulationAnswer.Share(result.ReplanImprovement, result.ReplanImprovementMargin)} "
            + "of the time lost to delays, and fixed routes "
            + $"{SimulationAnswer.Share(fixedRoutes.Improvement, fixedRoutes.ImprovementMargin)} "
            + $"({Prose.Count(fixedRoutes.Seeds, "run")}, {fixedRoutes.Elapsed.TotalSeconds:0.00} s)";
        yield return $"mean arrival: {fixedRoutes.Tpg:0.00} steps in the planned order, "
            + $"{fixedRoutes.Btpg:0.00} first come first served, {result.Replan:0.00} with new routes, "
            + $"{fixedRoutes.Ideal:0.00} ideal";
        if (result.TpgStranded + result.BtpgStranded + result.ReplanStranded == 0)
            yield break;
        yield return $"robots that never arrive, which those means leave out: {result.TpgStranded:0.#} in the planned "
            + $"order, {result.BtpgStranded:0.#} first come first served, {result.ReplanStranded:0.#} with new routes";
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
