namespace DistributedMapf.Viewer;

/// <summary>The outcome of validating a plan or schedule as far as the files at hand allow.</summary>
internal sealed class ValidationSummary
{
    private const int MostFaults = 1000;

    private ValidationSummary(string scope, IEnumerable<ShownFault> faults)
    {
        var found = faults.Take(MostFaults + 1).ToList();
        Scope = scope;
        HasMore = found.Count > MostFaults;
        Faults = [.. found.Take(MostFaults).OrderBy(fault => fault.Time)];
    }

    /// <summary>What it was checked against, as words that follow "checked".</summary>
    public string Scope { get; }

    /// <summary>The earliest first.</summary>
    public IReadOnlyList<ShownFault> Faults { get; }

    /// <summary>Whether there are more faults than are listed.</summary>
    public bool HasMore { get; }

    public bool IsValid => Faults.Count == 0;

    /// <summary>The number of faults, in words.</summary>
    public string Count => this switch
    {
        { IsValid: true } => "none",
        { HasMore: true } => $"over {Faults.Count:N0}",
        _ => $"{Faults.Count:N0}",
    };

    public static ValidationSummary Of(DeliveryProblem problem, Schedule schedule, Durations durations) =>
        new(
            "against the site and tasks",
            ScheduleValidator.FindFaults(problem, schedule, durations).Select(ShownFault.Of));

    public static ValidationSummary Of(Problem problem, Plan plan) =>
        new("against the map and agents", PlanValidator.FindFaults(problem, plan).Select(ShownFault.Of));

    /// <summary>Takes the ends of the paths for the starts and goals.</summary>
    public static ValidationSummary Of(Map map, Plan plan, Rules rules, Func<string, string> respell)
    {
        const string Scope = "against the map";
        rules.Motion?.Check(map);
        Problem problem;
        try
        {
            problem = ProblemOfEnds(map, plan, rules);
        }
        catch (InputException wrongEnds)
        {
            // The ends make no problem, as when two agents share a goal. That is a fault, and the paths may have more.
            var first = new ShownFault(Agents: [], Place: null, Time: 0, respell(wrongEnds.Cause));
            return new(Scope, [first, .. Of(plan, rules)?.Faults ?? []]);
        }

        return new(Scope, PlanValidator.FindFaults(problem, plan).Select(ShownFault.Of));
    }

    /// <summary>Null for discs, which cannot be judged without a map.</summary>
    public static ValidationSummary? Of(Plan plan, Rules rules)
    {
        if (plan.IsContinuous || rules.Motion is not null)
            return null;
        var underRules = new Plan([.. plan.Names], plan.Paths, plan.Places, rules.AtGoal);
        var faults = PlanValidator.FindFaultsWithoutMap(underRules, rules.Rotations);
        return new("without a map", faults.Select(ShownFault.Of));
    }

    private static Problem ProblemOfEnds(Map map, Plan plan, Rules rules)
    {
        var agents = plan.Paths.Select(
            (path, agent) => new Agent(plan.Names[agent], plan.Places[path[0]], plan.Places[path[^1]]));

        // A problem in continuous time cannot forbid rotations.
        return new(map, agents, rules.Motion is null ? rules : rules with { Rotations = Rotations.Allow });
    }
}
