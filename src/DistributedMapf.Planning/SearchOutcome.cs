using DistributedMapf.Work;

namespace DistributedMapf.Planning;

/// <summary>How a search ended, and why. Only the first ending that it is told of counts.</summary>
internal sealed class SearchOutcome(Problem problem)
{
    private const int MostNamedAgents = 12;

    private (SolveStatus Status, string? Reason)? outcome;

    public bool HasEnded => outcome is not null;

    public bool IsOptimal => outcome?.Status == SolveStatus.Optimal;

    /// <summary>Whether it ended with a proof, which makes other searches needless, and not at a limit.</summary>
    public bool IsProof => outcome?.Status is SolveStatus.Optimal or SolveStatus.Bounded or SolveStatus.Unsolvable;

    public bool IsCancelled => outcome?.Status == SolveStatus.Cancelled;

    public void Optimal() => outcome ??= (SolveStatus.Optimal, null);

    public void Bounded() => outcome ??= (SolveStatus.Bounded, null);

    /// <summary>Takes in the outcome of a lease; true if the search has now ended.</summary>
    /// <param name="lease">What the worker has found.</param>
    /// <param name="unreachableAgent">With <see cref="LeaseOutcome.UnreachableGoal"/>, whose goal it is.</param>
    public bool EndsOn(LeaseOutcome lease, int unreachableAgent)
    {
        if (lease == LeaseOutcome.UnreachableGoal)
            Unreachable(unreachableAgent);
        else if (lease == LeaseOutcome.Unsolvable)
            Unsolvable([.. Enumerable.Range(0, problem.Starts.Length)]);
        else if (lease == LeaseOutcome.OutOfMemory)
            OutOfMemory();
        return HasEnded;
    }

    public void OutOfMemory() =>
        outcome ??= (SolveStatus.Timeout, $"the memory limit ran out; raise it with {Mention.MemoryLimit}");

    public void Stopped(StopReason reason) =>
        outcome ??= reason == StopReason.Cancelled
            ? (SolveStatus.Cancelled, "the search was interrupted")
            : (SolveStatus.Timeout, "the time limit ran out");

    public void Unreachable(int agent)
    {
        var (name, start, goal) = problem.Agents[agent];
        outcome ??= (SolveStatus.Unsolvable, $"agent {name} cannot reach its goal {goal} from its start {start}");
    }

    public void Unsolvable(int[] group)
    {
        var names = Array.ConvertAll(group, agent => problem.Agents[agent].Name);
        var agents = names.Length > MostNamedAgents
            ? $"{string.Join(", ", names[..MostNamedAgents])} and {names.Length - MostNamedAgents} more"
            : $"{string.Join(", ", names[..^1])} and {names[^1]}";
        var rule = problem.Rules.Rotations == Rotations.Forbid ? " with rotations forbidden" : "";
        outcome ??= (SolveStatus.Unsolvable, $"agents {agents} can never all reach their goals{rule}");
    }

    /// <summary>No plan leaves the planner without passing the validator.</summary>
    public SolveResult Result(int[][]? paths, long lowerBound, TimeSpan elapsed)
    {
        var (status, reason) = outcome ?? throw new InvalidOperationException("the search has not finished");
        var plan = paths is null ? null : Plan.FromVertices(problem, paths);
        if (plan is not null && PlanValidator.FindFaults(problem, plan).FirstOrDefault() is { } fault)
            throw new InvalidOperationException($"the planner made an invalid plan: {fault.Message}");
        if (status == SolveStatus.Bounded && plan?.Cost == lowerBound)
            status = SolveStatus.Optimal;
        if (status == SolveStatus.Timeout && plan is not null)
            status = SolveStatus.Feasible;
        return new() { Status = status, Plan = plan, LowerBound = lowerBound, Reason = reason, Elapsed = elapsed };
    }
}
