using System.Text.Json;

namespace DistributedMapf.Cli;

internal static class DeliveryAnswer
{
    /// <summary>Also writes the schedule, if there is one and a path for it.</summary>
    public static Answer Of(DeliveryResult result, string? path)
    {
        FileEndings.Check(path, FileEndings.Json);
        List<string> files = [];
        if (path is not null && result.Schedule is not null)
        {
            DeliveryFile.WriteSchedule(result.Schedule, path);
            files.Add(path);
        }

        var code = result switch
        {
            { Status: RunStatus.Cancelled } => ExitCode.Interrupted,
            { Schedule: null } => ExitCode.LimitReached,
            _ => ExitCode.Done,
        };
        return new Answer(code, () => Describe(result), json =>
        {
            json.WriteString("status", result.Status.Word());
            WriteFields(json, result.Chosen);
            json.WriteNumber("delivered", result.Schedule?.Delivered ?? 0);
            json.WriteSeconds("seconds", result.Elapsed);
            json.WriteObjects("trials", result.Trials, trial => WriteFields(json, trial));
        })
        {
            Error = code == ExitCode.LimitReached
                ? "the time ran out before a schedule was whole; raise --time-limit"
                : null,
        }.Wrote(files);
    }

    private static void WriteFields(Utf8JsonWriter json, DeliveryTrial? trial)
    {
        json.WriteOptional("agents", trial?.Agents);
        json.WriteOptional("alpha", trial?.Alpha);
        json.WriteOptional("makespan", trial?.Makespan);
        json.WriteOptional("taskTime", trial?.TaskTime);
        json.WriteOptional("serviceTime", trial?.ServiceTime);
    }

    private static string Describe(DeliveryResult result)
    {
        var effort = $"({result.Elapsed.TotalSeconds:0.00} s)";
        if (result is not { Chosen: { } chosen, Schedule: { } schedule })
            return $"{result.Status.Word()}: no schedule {effort}";
        var fleet = Prose.Count(chosen.Agents, "agent")
            + (chosen.Alpha is { } alpha ? $" with alpha {alpha:0.###}" : "");
        var summary = $"{result.Status.Word()}: {Prose.Count(schedule.Delivered, "task")} delivered by {fleet}, "
            + $"makespan {chosen.Makespan:0.###} {effort}";
        return result.Trials.Count == 1 ? summary : string.Join('\n', [.. Sweep(result.Trials, chosen), summary]);
    }

    /// <summary>A row for each fleet size at its best alpha; for one fleet size, a row for each alpha.</summary>
    private static IEnumerable<string> Sweep(IReadOnlyList<DeliveryTrial> trials, DeliveryTrial chosen)
    {
        var fleets = trials.GroupBy(trial => trial.Agents).Select(Fastest).ToList();
        yield return "agents     alpha    makespan   task time";
        foreach (var trial in fleets.Count > 1 ? fleets : trials)
        {
            var alpha = trial.Alpha is null ? "-" : $"{trial.Alpha:0.###}";
            var mark = trial == chosen ? "  <- chosen" : "";
            yield return $"{trial.Agents,6} {alpha,9} {trial.Makespan,11:0.#} {trial.TaskTime,11:0.0}{mark}";
        }

        if (fleets.Count > 1)
            yield return $"worth having: {Prose.Count(chosen.Agents, "agent")}; {CompareWithLarger(fleets, chosen)}";
    }

    private static DeliveryTrial Fastest(IEnumerable<DeliveryTrial> trials) =>
        trials.OrderBy(trial => trial.Makespan).First();

    private static string CompareWithLarger(List<DeliveryTrial> fleets, DeliveryTrial chosen)
    {
        var fastest = Fastest(fleets);
        if (fastest.Makespan < chosen.Makespan)
        {
            var saved = 1 - (fastest.Makespan / chosen.Makespan);
            return $"the fastest fleet, of {fastest.Agents}, saves only {100 * saved:0.0}% more";
        }

        return chosen == fleets[^1] ? "this is the largest fleet tried, so more may help" : "no larger fleet is faster";
    }
}
