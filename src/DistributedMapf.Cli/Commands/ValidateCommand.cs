using System.CommandLine;
using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

internal sealed class ValidateCommand : AnsweringVerb
{
    private const int MostFaultsInText = 20;
    private const int MostFaultsInJson = 1000;

    private readonly ProblemFlags input;
    private readonly Flag planFile;
    private readonly DurationFlags durations;

    public ValidateCommand()
        : base(
            "validate",
            "Check a plan against its map and agents, or a schedule against its site and tasks, and name the agents, "
            + "place and time of each fault.")
    {
        input = new(this, defaultCount: "as many as the plan has");
        planFile = this.With(new Flag(
            "--plan",
            "PLAN",
            "The plan: JSON, 'Agent 0:' paths, LaCAM, libMultiRobotPlanning or tracker. If it says that agents vanish, "
            + "they do. With a schedule, MAP is the site and AGENTS the tasks.",
            "--schedule")
        { Required = true });
        durations = new(this, defaults: "what the schedule says");
    }

    protected override Answer Run(ParseResult parsed)
    {
        var file = InputFile.Read(planFile.Text(parsed) ?? "");
        return FileKinds.FormatOf(file) == ScheduleJson.Format
            ? CheckSchedule(parsed, ScheduleJson.Read(file))
            : CheckPlan(parsed, file);
    }

    /// <param name="valid">The summary to print if there are no faults.</param>
    /// <param name="faults">The message of each fault.</param>
    /// <param name="fields">Writes the JSON.</param>
    private static Answer AnswerOf(string valid, List<string> faults, Action<Utf8JsonWriter> fields) =>
        new(faults.Count == 0 ? ExitCode.Done : ExitCode.No, () => Describe(valid, faults), fields);

    private static string Describe(string valid, List<string> faults)
    {
        if (faults.Count == 0)
            return $"valid: {valid}";
        List<string> lines = ["invalid:", .. faults.Take(MostFaultsInText)];
        if (faults.Count > MostFaultsInText)
            lines.Add("and more; --json lists them");
        return string.Join("\n  ", lines);
    }

    private Answer CheckSchedule(ParseResult parsed, Schedule schedule)
    {
        parsed.Refuse(
            Options.OfType<Flag>().Except([planFile, .. durations.All]),
            "does not apply to a schedule; leave it out");
        if (Arguments.OfType<Argument<string>>().Select(parsed.GetValue).ToList() is not [{ } site, { } tasks])
            throw new InputException("a schedule is checked against its site and its tasks; name both files");
        var needed = durations.Over(schedule.Durations, parsed);
        Warnings.Say(schedule.Warnings);
        var problem = DeliverCommand.ReadProblem(site, tasks);
        var faults = ScheduleValidator.FindFaults(problem, schedule, needed).Take(MostFaultsInJson + 1).ToList();
        var pace = needed == new Durations()
            ? ""
            : $", at {needed.Move} to move, {needed.Rotate} to rotate, "
                + $"{needed.Load} to load and {needed.Unload} to unload";
        var valid = $"{Prose.Count(schedule.Agents.Count, "agent")}, {Prose.Count(schedule.Delivered, "task")}, "
            + $"makespan {Prose.Figure(schedule.Makespan)}{pace}";
        return AnswerOf(valid, faults.ConvertAll(fault => fault.Message), json =>
        {
            json.WriteBoolean("valid", faults.Count == 0);
            json.WriteNumber("agents", schedule.Agents.Count);
            json.WriteNumber("cost", schedule.Makespan);
            json.WriteNumber("makespan", schedule.Makespan);
            json.WriteNumber("delivered", schedule.Delivered);
            json.WriteObjects("faults", faults.Take(MostFaultsInJson), fault =>
            {
                json.WriteString("kind", fault.Kind.Word());
                json.WriteNumbers("agents", fault.Agents);
                json.WriteString("place", fault.Node);
                json.WriteNumber("time", fault.Time);
                json.WriteString("message", fault.Message);
            });
            json.WriteBoolean("moreFaults", faults.Count > MostFaultsInJson);
        });
    }

    private Answer CheckPlan(ParseResult parsed, InputFile file)
    {
        parsed.Refuse(durations.All, "does not apply to a plan; leave it out");
        var source = input.Source(parsed);
        var count = input.Count(parsed);
        var plan = source.ReadPlan(file, count);
        var rules = input.RulesFor(plan, parsed);
        var problem = source.ForPlanOf(plan.Names.Count, count, rules);

        // Discs are judged where edges cross too, and a rotation that is forbidden is a fault. Neither needs a warning.
        Warnings.Say(plan.IsContinuous ? source.Warnings : problem.Warnings);
        Warnings.Say(rules.Rotations == Rotations.Forbid ? plan.SkippedInput : plan.Warnings);
        var faults = PlanValidator.FindFaults(problem, plan).Take(MostFaultsInJson + 1).ToList();
        var valid = $"{Prose.Count(plan.Names.Count, "agent")}, cost {Prose.Figure(plan.Cost)}, "
            + $"makespan {Prose.Figure(plan.Makespan)}";
        return AnswerOf(valid, faults.ConvertAll(fault => fault.Message), json =>
        {
            json.WriteBoolean("valid", faults.Count == 0);
            json.WriteNumber("agents", plan.Names.Count);
            json.WriteNumber("cost", plan.Cost);
            json.WriteNumber("makespan", plan.Makespan);
            json.WriteObjects("faults", faults.Take(MostFaultsInJson), fault => WriteFields(json, fault));
            json.WriteBoolean("moreFaults", faults.Count > MostFaultsInJson);
        });
    }

    private static void WriteFields(Utf8JsonWriter json, PlanFault fault)
    {
        json.WriteString("kind", fault.Kind.Word());
        json.WriteNumbers("agents", fault.Agents);
        json.WritePropertyName("place");
        if (fault.Place is { } place)
            PlanJson.WritePlace(json, place);
        else
            json.WriteNullValue();
        json.WriteNumber("time", fault.Time);
        json.WriteString("message", fault.Message);
    }
}
