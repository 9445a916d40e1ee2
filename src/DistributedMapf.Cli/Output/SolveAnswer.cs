namespace DistributedMapf.Cli;

internal static class SolveAnswer
{
    /// <param name="result">The outcome.</param>
    /// <param name="agents">How many agents the problem has, if that is known.</param>
    public static Answer Of(SolveResult result, int? agents) =>
        new(CodeOf(result.Status), () => Describe(result), json =>
        {
            json.WriteString("status", result.Status.Word());
            json.WriteOptional("agents", agents ?? result.Plan?.Names.Count);
            json.WriteOptional("cost", result.Plan?.Cost);
            json.WriteNumber("lowerBound", result.LowerBound);
            json.WriteOptional("gap", result.Gap);
            json.WriteOptional("makespan", result.Plan?.Makespan);
            json.WriteSeconds("seconds", result.Elapsed);
            json.WriteNumber("expanded", result.Expanded);
            json.WriteString("reason", FlagSpelling.Respell(result.Reason));
            json.WriteCounts("counters", result.Counters);
        })
        {
            Error = result.Plan is null ? result.Reason : null,
        };

    private static ExitCode CodeOf(SolveStatus status) => status switch
    {
        SolveStatus.Unsolvable => ExitCode.No,
        SolveStatus.Timeout => ExitCode.LimitReached,
        SolveStatus.Cancelled => ExitCode.Interrupted,
        _ => ExitCode.Done,
    };

    private static string Describe(SolveResult result)
    {
        var effort = $"({Prose.Count(result.Expanded, "node")}, {result.Elapsed.TotalSeconds:0.00} s)";
        var bound = $"lower bound {Prose.Figure(result.LowerBound)}";
        var status = result.Status.Word();
        if (result.Status == SolveStatus.Unsolvable && result.Plan is null)
            return $"{status}: no plan exists {effort}";
        if (result.Plan is not { } plan)
            return $"{status}: no plan, {bound} {effort}";
        var gap = result.Gap > 0 ? $", gap {100 * result.Gap:0.##}%" : "";
        var figures = $"cost {Prose.Figure(plan.Cost)}, {bound}{gap}, makespan {Prose.Figure(plan.Makespan)}";
        var reason = result.Reason is null ? "" : $"; {FlagSpelling.Respell(result.Reason)}";
        return $"{status}: {Prose.Count(plan.Names.Count, "agent")}, {figures} {effort}{reason}";
    }
}
