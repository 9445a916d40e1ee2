using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

/// <summary>
/// Runs the optimal search in two alternating phases. One worker divides the agents into independent groups and solves
/// the easy ones; when it meets a hard one, all workers search that group's tree, and then dividing goes on.
/// </summary>
internal sealed class OptimalCoordinator(Problem problem, Partition partition) : ICoordinator<SolveResult>
{
    private const int CheckpointVersion = 1;

    private readonly Dictionary<int, Seat> seats = [];
    private readonly Counters counters = new();
    private Partition partition = partition;
    private Frontier? frontier;
    private long lowerBound = partition.Cost;
    private long leases;
    private bool isSaved;
    private SolveStatus? status;
    private string? reason;

    public bool IsFinished => status is not null;

    public JobProgress Progress => new() { Stage = "solve", Done = counters[Counter.Expanded], LowerBound = lowerBound, Cost = status == SolveStatus.Optimal ? lowerBound : null };

    public static OptimalCoordinator Restore(Problem problem, byte[] checkpoint)
    {
        using var reader = Wire.Open(checkpoint);
        if (reader.ReadInt() is not CheckpointVersion and var version)
            throw new InputException($"the checkpoint has version {version}, but this release reads up to version {CheckpointVersion}; upgrade dmapf");
        var coordinator = new OptimalCoordinator(problem, Partition.Read(reader)) { lowerBound = reader.ReadLong(), isSaved = true };
        coordinator.counters.Add(reader.ReadList(Wire.ReadLong));
        coordinator.frontier = reader.ReadBoolean() ? Frontier.Read(coordinator.partition, reader) : null;
        coordinator.Review();
        return coordinator;
    }

    public void Join(int worker) => seats[worker] = new();

    public void Lose(int worker)
    {
        seats.Remove(worker);
        frontier?.Lose(worker);
    }

    public Lease? Next(int worker)
    {
        if (IsFinished || !seats.TryGetValue(worker, out var seat) || seat.Lease is not null)
            return null;
        var request = frontier is not null ? frontier.Next(worker, seats.Count, wantsSnapshot: isSaved)
            : seats.Values.Any(other => other.Lease is not null && other.Errand == Errand.Divide) ? null
            : new Request(Errand.Divide) { Partition = partition };
        request ??= seat.IsPrepared ? null : new(Errand.Prepare);
        if (request is null)
            return null;
        (seat.Lease, seat.Errand, seat.Frontier) = (++leases, request.Errand, frontier);
        return new(leases, request.Encode());
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (IsFinished || !seats.TryGetValue(worker, out var seat) || seat.Lease != lease)
            return;
        var answer = Reply.Decode(reply);
        seat.Lease = null;
        counters.Add(answer.Counts);
        if (seat.Errand == Errand.Prepare)
            seat.IsPrepared = answer.Outcome == Outcome.Finished;
        else if (seat.Errand == Errand.Divide)
            MergeDivision(answer);
        else if (seat.Frontier == frontier)
            frontier?.Merge(worker, answer);
        Review();
        if (answer.Outcome == Outcome.OutOfMemory)
            Finish(SolveStatus.Timeout, "the memory limit ran out; raise it with --memory-limit");
    }

    public void Stop(StopReason reason) => Finish(
        reason == StopReason.Cancelled ? SolveStatus.Cancelled : SolveStatus.Timeout,
        reason == StopReason.Cancelled ? "the search was interrupted" : "the time limit ran out");

    public byte[] Save() => Wire.Encode(writer =>
    {
        // Snapshots cost time, so workers are asked for them only where someone keeps checkpoints.
        isSaved = true;
        writer.WriteNumber(CheckpointVersion);
        partition.Write(writer);
        writer.WriteNumber(lowerBound);
        writer.WriteList(counters.Values, Wire.WriteNumber);
        writer.Write(frontier is not null);
        frontier?.Write(writer);
    });

    public SolveResult Result(TimeSpan elapsed)
    {
        var plan = status == SolveStatus.Optimal ? Plan.FromVertices(problem, partition.Paths) : null;
        if (plan is not null && PlanValidator.FindFaults(problem, plan).FirstOrDefault() is { } fault)
            throw new InvalidOperationException($"the planner made an invalid plan: {fault.Message}");
        return new()
        {
            Status = status ?? throw new InvalidOperationException("the search has not finished"),
            Plan = plan,
            LowerBound = lowerBound,
            Reason = reason,
            Expanded = counters[Counter.Expanded],
            Counters = counters.ByName(),
            Elapsed = elapsed,
        };
    }

    private void MergeDivision(Reply reply)
    {
        partition = reply.Partition ?? partition;
        lowerBound = Math.Max(lowerBound, partition.Cost);
        switch (reply.Outcome)
        {
            case Outcome.Finished:
                Finish(SolveStatus.Optimal, null);
                break;
            case Outcome.Unreachable:
                var (name, start, goal) = problem.Agents[reply.Subject];
                Finish(SolveStatus.Unsolvable, $"agent {name} cannot reach its goal {goal} from its start {start}");
                break;
            case Outcome.Unsolvable:
                FinishUnsolvable(reply.Subject);
                break;
            case Outcome.HardGroup:
                frontier = new(partition, reply.Subject);
                frontier.Adopt(reply);
                break;
        }
    }

    /// <summary>Raises the lower bound and, if the hard group is settled, takes its paths.</summary>
    private void Review()
    {
        if (frontier is null)
            return;
        if (frontier.Bound == long.MaxValue)
        {
            FinishUnsolvable(frontier.Group);
            return;
        }

        var members = partition.Members(frontier.Group);
        lowerBound = Math.Max(lowerBound, partition.Cost - partition.CostOf(members) + frontier.Bound);
        if (!frontier.IsDone)
            return;
        for (var index = 0; index < members.Length; index++)
            partition.Paths[members[index]] = frontier.Best[index];
        frontier = null;
    }

    private void FinishUnsolvable(int group)
    {
        const int MostNamed = 12;
        var names = Array.ConvertAll(partition.Members(group), agent => problem.Agents[agent].Name);
        var agents = names.Length > MostNamed ? $"{string.Join(", ", names[..MostNamed])} and {names.Length - MostNamed} more" : $"{string.Join(", ", names[..^1])} and {names[^1]}";
        Finish(SolveStatus.Unsolvable, $"agents {agents} can never all reach their goals{(problem.Rules.Rotations == Rotations.Forbid ? " with rotations forbidden" : "")}");
    }

    private void Finish(SolveStatus outcome, string? why)
    {
        if (!IsFinished)
            (status, reason) = (outcome, why);
    }

    /// <summary>A worker, and the lease that it has in flight.</summary>
    private sealed class Seat
    {
        public long? Lease { get; set; }

        public Errand Errand { get; set; }

        /// <summary>The tree that the lease belongs to, which may be settled by the time of the reply.</summary>
        public Frontier? Frontier { get; set; }

        public bool IsPrepared { get; set; }
    }
}
