using DistributedMapf.Planning.Sharing;
using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The coordinator's copy of a trip for each agent. It knows what each worker's <see cref="TripTableReplica"/> holds,
/// so that only changes travel.
/// </summary>
internal sealed class TripTable(int agentCount) : IGroupPaths<Trip>
{
    private readonly Trip?[] trips = new Trip[agentCount];
    private readonly Dictionary<int, Trip?[]> replicas = [];

    public static PathFormat<Trip> Format { get; } = new(Ticks.Never, static trip => trip.Cost, Trip.Read, Trip.Write);

    /// <summary>The total cost of the agents that have a trip.</summary>
    public long Cost { get; private set; }

    /// <summary>The total number of moves and waits in their trips.</summary>
    public long Steps { get; private set; }

    /// <summary>Whether every agent has a trip.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>The trips so far, in the order of their agents.</summary>
    public Trip[] Trips => [.. trips.OfType<Trip>()];

    public long CostOf(int[] members) => members.Sum(agent => trips[agent]?.Cost ?? 0);

    /// <summary>The trips that a worker has not been sent yet. They then count as sent.</summary>
    public TripChange[] TakeChangesFor(int worker)
    {
        var replica = ReplicaOf(worker);
        var changes = ChangesFrom(replica);
        trips.CopyTo(replica, 0);
        return changes;
    }

    /// <param name="changes">The new trips.</param>
    /// <param name="author">A worker that has made the same changes to its replica.</param>
    public void Apply(TripChange[] changes, int? author = null)
    {
        foreach (var (agent, trip) in changes)
        {
            Cost += trip.Cost - (trips[agent]?.Cost ?? 0);
            Steps += trip.Vertices.Length - (trips[agent]?.Vertices.Length ?? 0);
            trips[agent] = trip;
            if (author is { } worker)
                ReplicaOf(worker)[agent] = trip;
        }

        IsComplete = IsComplete || Array.TrueForAll(trips, trip => trip is not null);
    }

    public void Adopt(int[] members, Trip[] paths) => Apply(TripChange.ForEach(members, paths));

    public void ReplaceAll(Trip[] plan) => Apply(TripChange.ForEach(Enumerable.Range(0, agentCount), plan));

    public void Lose(int worker) => replicas.Remove(worker);

    public void Read(BinaryReader reader) => Apply(reader.ReadList(TripChange.Read));

    public void Write(BinaryWriter writer) => writer.WriteList(ChangesFrom(new Trip[agentCount]), TripChange.Write);

    private Trip?[] ReplicaOf(int worker)
    {
        if (!replicas.TryGetValue(worker, out var replica))
        {
            replica = new Trip[agentCount];
            replicas[worker] = replica;
        }

        return replica;
    }

    /// <summary>What turns those trips into the present ones.</summary>
    private TripChange[] ChangesFrom(Trip?[] earlier)
    {
        List<TripChange> changes = [];
        for (var agent = 0; agent < agentCount; agent++)
        {
            if (trips[agent] is { } trip && trip != earlier[agent])
                changes.Add(new(agent, trip));
        }

        return [.. changes];
    }
}
