namespace DistributedMapf.Viewer;

/// <summary>A fault of a plan or of a schedule.</summary>
internal sealed record Finding(IReadOnlyList<int> Agents, Place? Place, double Time, string Message);

/// <summary>The outcome of checking a plan or schedule as far as the files at hand allow.</summary>
internal sealed class Findings
{
    private const int MostFaults = 1000;

    private Findings(string scope, IEnumerable<Finding> faults)
    {
        var found = faults.Take(MostFaults + 1).ToList();
        (Scope, HasMore, Faults) = (scope, found.Count > MostFaults, [.. found.Take(MostFaults).OrderBy(fault => fault.Time)]);
    }

    /// <summary>What it was checked against, as words that follow "checked".</summary>
    public string Scope { get; }

    /// <summary>The earliest first.</summary>
    public IReadOnlyList<Finding> Faults { get; }

    public bool HasMore { get; }

    public bool IsValid => Faults.Count == 0;

    public string Count => IsValid ? "none" : $"{(HasMore ? "over " : "")}{Faults.Count:N0}";

    public static Findings Of(DeliveryProblem problem, Schedule schedule, Durations durations) => new(
        "against the site and tasks",
        ScheduleValidator.FindFaults(problem, schedule, durations).Select(fault => new Finding(fault.Agents, fault.Node is null ? null : new Place(fault.Node), fault.Time, fault.Message)));

    public static Findings Of(Problem problem, Plan plan) => new("against the map and agents", PlanValidator.FindFaults(problem, plan).Select(Of));

    /// <summary>Takes the ends of the paths for the starts and goals.</summary>
    public static Findings Of(Map map, Plan plan, Rules rules)
    {
        const string Scope = "against the map";
        rules.Motion?.Check(map);
        Problem problem;
        try
        {
            problem = new(map, plan.Paths.Select((path, agent) => new Agent(plan.Names[agent], plan.Places[path[0]], plan.Places[path[^1]])), rules.Motion is null ? rules : rules with { Rotations = Rotations.Allow });
        }
        catch (InputException wrongEnds)
        {
            return new(Scope, [new([], null, 0, wrongEnds.Cause), .. Of(plan, rules)?.Faults ?? []]);
        }

        return new(Scope, PlanValidator.FindFaults(problem, plan).Select(Of));
    }

    /// <summary>Null for discs, which cannot be judged without a map.</summary>
    public static Findings? Of(Plan plan, Rules rules) => plan.IsContinuous || rules.Motion is not null
        ? null
        : new("without a map", PlanValidator.FindFaultsWithoutMap(new([.. plan.Names], plan.Paths, plan.Places, rules.AtGoal), rules.Rotations).Select(Of));

    private static Finding Of(PlanFault fault) => new(fault.Agents, fault.Place, fault.Time, fault.Message);
}
