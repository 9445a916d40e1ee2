namespace DistributedMapf.Cli;

internal static class PipelineAnswer
{
    private const int Indent = 10;
    private const string NoReplanNote = "left out, since it would take long; --replan-seeds asks for it";

    /// <summary>Writes the files of a pipeline that has ended, if it has a folder, and sums it up.</summary>
    public static Answer Write(PipelineResult result, PipelineFiles? folder)
    {
        var files = folder?.WriteAll(result) ?? [];
        List<(string Name, Answer Answer)> stages =
        [
            ("solve", SolveAnswer.Of(result.Solve, result.Problem.Agents.Count)),
        ];
        if (result.Graph is { } graph)
            stages.Add(("graph", GraphAnswer.Of(graph)));
        if (result.Simulation is { } simulation)
            stages.Add(("simulate", Of(simulation, result.Options.Simulation.Seeds)));
        if (result.Execution is { } execution)
            stages.Add(("execute", Of(execution)));
        if (result.Replan is { } replan)
            stages.Add(("replan", ReplanAnswer.Of(replan)));

        var code = result.Solve.Plan is null ? stages[0].Answer.Code : CodeWithPlan(result);
        var lines = stages.Select(stage => Row(stage.Name, stage.Answer.Text()));
        if (IsTooLargeToReplan(result))
            lines = lines.Append(Row("replan", NoReplanNote));
        if (files.Count > 0)
            lines = lines.Append(Row("wrote", string.Join(", ", files)));
        return new(code, () => string.Join('\n', lines), json =>
        {
            json.WriteString(
                "status",
                (code == ExitCode.Interrupted ? SolveStatus.Cancelled : result.Solve.Status).Word());
            json.WriteNumber("agents", result.Problem.Agents.Count);
            json.WriteOptional("cost", result.Solve.Plan?.Cost);
            json.WriteNumber("lowerBound", result.Solve.LowerBound);
            json.WriteOptional("pairs", result.Graph?.Pairs);
            json.WriteOptional("improvement", result.Simulation?.Improvement);
            var replanned = result.Replan is { FixedRoutes.Seeds: > 0 } ? result.Replan : null;
            json.WriteOptional("replanImprovement", replanned?.ReplanImprovement);
            json.WriteSeconds("seconds", TotalTime(result));
            if (result.Error is not null)
                json.WriteString("error", FlagSpelling.Respell(result.Error));
            json.WriteTexts("files", files);
            foreach (var (name, answer) in stages)
                json.WriteObject(name, answer.Fields);
        })
        {
            Error = result.Error is { } error
                ? $"the run stopped after its stage '{stages[^1].Name}': {error}"
                : stages[0].Answer.Error,
        };
    }

    private static TimeSpan TotalTime(PipelineResult result) =>
        result.Solve.Elapsed
        + (result.Graph?.Elapsed ?? default)
        + (result.Simulation?.Elapsed ?? default)
        + (result.Execution?.Elapsed ?? default)
        + (result.Replan?.FixedRoutes.Elapsed ?? default);

    private static bool IsTooLargeToReplan(PipelineResult result) =>
        result is { Options.ReplanSeeds: > 0, Execution: not null, Graph.Graph: var graph }
        && result.Options.ReplanSeedsFor(graph) == 0;

    /// <summary>With a plan in hand, only a failure or an interruption leaves a stage out.</summary>
    private static ExitCode CodeWithPlan(PipelineResult result) => result.Failure switch
    {
        JobFailure.BadInput => ExitCode.BadInput,
        JobFailure.OutOfMemory => ExitCode.LimitReached,
        not null => ExitCode.EnvironmentFailed,
        null when result.Replan?.FixedRoutes.Status == RunStatus.Cancelled => ExitCode.Interrupted,
        null => result.Execution?.Status is null or RunStatus.Cancelled ? ExitCode.Interrupted : ExitCode.Done,
    };

    private static string Row(string name, string text) =>
        name.PadRight(Indent) + text.ReplaceLineEndings("\n".PadRight(Indent + 1));

    private static Answer Of(SimulationResult simulation, int usualSeeds)
    {
        var answer = SimulationAnswer.Of(simulation);
        if (simulation.Status != RunStatus.Complete || simulation.Seeds == usualSeeds)
            return answer;
        var note = $"a plan this large gets {simulation.Seeds} of {usualSeeds} runs; --seeds sets their number";
        return answer with { Text = () => $"{answer.Text()}\n{note}" };
    }

    private static Answer Of(ExecutionResult run)
    {
        var mean = run.Arrivals.Average(arrivals => arrivals[^1]);
        var last = run.Arrivals.Max(arrivals => arrivals[^1]);
        var text = run.Status == RunStatus.Complete
            ? $"{Prose.Count(run.Arrivals.Count, "agent grain")}, {Prose.Count(run.Delayed.Count, "robot")} delayed: "
                + $"all arrived by step {last}, at {mean:0.00} on average"
            : $"{run.Status.Word()}: stopped at step {last}";
        return new(ExitCode.Done, () => $"{text} ({run.Elapsed.TotalSeconds:0.00} s)", json =>
        {
            json.WriteString("status", run.Status.Word());
            json.WriteNumber("meanArrival", mean);
            json.WriteNumber("makespan", last);
            json.WriteSeconds("seconds", run.Elapsed);
        });
    }
}
