using DistributedMapf.Planning.Sharing;
using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The coordinator's copy of a path for each agent. It knows what each worker's <see cref="PathTableReplica"/> holds,
/// so that only changes travel.
/// </summary>
internal sealed class PathTable(int agentCount) : IGroupPaths<TimedPath>
{
    private readonly TimedPath?[] paths = new TimedPath[agentCount];
    private readonly Dictionary<int, TimedPath?[]> replicas = [];

    public static PathFormat<TimedPath> Format { get; } =
        new(Ticks.Never, static path => path.Cost, TimedPath.Read, TimedPath.Write);

    /// <summary>The total cost of the agents that have a path.</summary>
    public long Cost { get; private set; }

    /// <summary>The total number of moves and waits in their paths.</summary>
    public long Steps { get; private set; }

    /// <summary>Whether every agent has a path.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>The paths so far, in the order of their agents.</summary>
    public TimedPath[] Paths => [.. paths.OfType<TimedPath>()];

    public long CostOf(int[] members) => members.Sum(agent => paths[agent]?.Cost ?? 0);

    /// <summary>The paths that a worker has not been sent yet. They then count as sent.</summary>
    public PathChange[] TakeChangesFor(int worker)
    {
        var replica = ReplicaOf(worker);
        var changes = ChangesFrom(replica);
        paths.CopyTo(replica, 0);
        return changes;
    }

    /// <param name="changes">The new paths.</param>
    /// <param name="author">A worker that has made the same changes to its replica.</param>
    public void Apply(PathChange[] changes, int? author = null)
    {
        foreach (var (agent, path) in changes)
        {
            Cost += path.Cost - (paths[agent]?.Cost ?? 0);
            Steps += path.Vertices.Length - (paths[agent]?.Vertices.Length ?? 0);
            paths[agent] = path;
            if (author is { } worker)
                ReplicaOf(worker)[agent] = path;
        }

        IsComplete = IsComplete || Array.TrueForAll(paths, path => path is not null);
    }

    public void Adopt(int[] members, TimedPath[] paths) => Apply(PathChange.ForEach(members, paths));

    public void ReplaceAll(TimedPath[] plan) => Apply(PathChange.ForEach(Enumerable.Range(0, agentCount), plan));

    public void Lose(int worker) => replicas.Remove(worker);

    public void Read(BinaryReader reader) => Apply(reader.ReadList(PathChange.Read));

    public void Write(BinaryWriter writer) =>
        writer.WriteList(ChangesFrom(new TimedPath[agentCount]), PathChange.Write);

    private TimedPath?[] ReplicaOf(int worker)
    {
        if (!replicas.TryGetValue(worker, out var replica))
        {
            replica = new TimedPath[agentCount];
            replicas[worker] = replica;
        }

        return replica;
    }

    /// <summary>What turns those paths into the present ones.</summary>
    private PathChange[] ChangesFrom(TimedPath?[] earlier)
    {
        List<PathChange> changes = [];
        for (var agent = 0; agent < agentCount; agent++)
        {
            if (paths[agent] is { } path && path != earlier[agent])
                changes.Add(new(agent, path));
        }

        return [.. changes];
    }
}
