using System.Diagnostics;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// The low level of conflict-based search, for one worker. It answers questions about one agent under constraints:
/// its least cost, its paths, its diagram and its earliest arrivals. Answers are kept in the agent's
/// <see cref="ConstrainedAgent"/>, so that each is worked out once where it can be.
/// </summary>
internal sealed class LowLevel
{
    private const long MddCacheBytes = 8 << 20;
    private const int CachedStates = 1 << 15;

    // Estimates of the memory that is held.
    private const int BytesPerState = 104;
    private const int BytesPerConstraint = 20;
    private const int BytesPerArray = 24;

    private readonly SafeIntervals intervals;
    private readonly ArrivalSearch arrivals;
    private readonly AvoidingSearch avoiding;
    private readonly MddBuilder mddBuilder;
    private readonly FingerprintCache<ConstrainedAgent> states = new(CachedStates);
    private readonly Queue<ConstrainedAgent> withMdd = new();
    private readonly ConstrainedAgent?[] unconstrained;
    private ConstrainedAgent? loaded;
    private long mddBytes;

    public LowLevel(Problem problem, DistanceTables distances)
    {
        Problem = problem;
        Distances = distances;
        intervals = new(problem);
        arrivals = new(problem, distances, intervals);
        avoiding = new(problem, distances, intervals);
        mddBuilder = new(problem, intervals, arrivals);
        unconstrained = new ConstrainedAgent[problem.Starts.Length];
    }

    public Problem Problem { get; }

    public DistanceTables Distances { get; }

    public Counters Counters { get; } = new();

    /// <summary>Checked before each search, none of which takes longer than a few passes over the map.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>An estimate of the memory taken for states and paths so far.</summary>
    public long AllocatedBytes { get; private set; }

    /// <summary>
    /// A repeatable stand-in for the time taken so far: about one for each search node or constraint handled.
    /// </summary>
    public long Effort { get; set; }

    public ConstrainedAgent Unconstrained(int agent) => unconstrained[agent] ??= new(agent);

    /// <summary>The agent under more constraints. A known state is returned if it has the same set.</summary>
    public ConstrainedAgent With(ConstrainedAgent state, Constraint[] added)
    {
        if (added.Length == 0)
            return state;
        var key = state.Key;
        foreach (ref readonly var constraint in added.AsSpan())
            key += SetFingerprint.Of(constraint);
        if (states.Find(key) is { } known)
            return known;
        var child = new ConstrainedAgent(state, added, key);

        // A deadline that the cheapest paths meet changes nothing about them.
        var isDeadline = added is [{ Kind: ConstraintKind.MaxCost }];
        if (isDeadline && state.Cost != ConstrainedAgent.Unknown && state.Cost <= child.MaxCost)
        {
            child.Cost = state.Cost;
            child.Path = state.Path;
        }

        AllocatedBytes += BytesPerState + (BytesPerConstraint * added.Length);
        return states.Store(key, child);
    }

    /// <summary>The least cost, or <see cref="Time.Never"/> if there is no path.</summary>
    public int Cost(ConstrainedAgent state)
    {
        if (state.Cost == ConstrainedAgent.Unknown)
        {
            Load(state);
            state.Cost = arrivals.Cost(floor: Math.Max(0, state.Parent?.Cost ?? 0));
        }

        return state.Cost;
    }

    /// <summary>A cheapest path with the fewest conflicts. There must be a path.</summary>
    public int[] Path(ConstrainedAgent state, ConflictAvoidanceTable others)
    {
        var knownConflicts = state.Path is null ? int.MaxValue : others.CountConflicts(state.Agent, state.Path);
        if (knownConflicts > 0)
        {
            var cost = Cost(state);
            Load(state);
            Counters[Counter.PathSearches]++;
            if (avoiding.Find(others, cost, cost, fewerThan: knownConflicts) is { } better)
            {
                Debug.Assert(better.Length - 1 == cost, "The path is a cheapest one.");
                state.Path = better;
                AllocatedBytes += BytesOf(better);
            }

            Effort += cost + avoiding.Generated;
        }

        return state.Path ?? throw new InvalidOperationException($"agent {state.Agent} has no path at its least cost");
    }

    /// <summary>A path of the same cost, under no constraints, with fewer conflicts; null if there is none.</summary>
    public int[]? Detour(int agent, int[] path, ConflictAvoidanceTable others)
    {
        var conflicts = others.CountConflicts(agent, path);
        if (conflicts == 0 || path.Length == 1)
            return null;
        Load(Unconstrained(agent));
        Counters[Counter.PathSearches]++;
        return avoiding.Find(others, path.Length - 1, path.Length - 1, fewerThan: conflicts);
    }

    /// <summary>
    /// Of the paths that cost at most that much, one with the fewest conflicts, and of those a cheapest. There must be
    /// such a path.
    /// </summary>
    public int[] PathWithin(ConstrainedAgent state, ConflictAvoidanceTable others, int most)
    {
        var cost = Cost(state);
        Load(state);
        Counters[Counter.PathSearches]++;
        var path = avoiding.Find(others, cost, Math.Min(most, state.MaxCost))
            ?? throw new InvalidOperationException($"agent {state.Agent} has no path within cost {most}");
        AllocatedBytes += BytesOf(path);
        return path;
    }

    public bool IsCheapest(ConflictingAgent agent) => agent.Cost == Cost(agent.State);

    /// <summary>The diagram of the agent's cheapest paths. There must be a path.</summary>
    public Mdd Mdd(ConstrainedAgent state)
    {
        // A deadline leaves the cheapest paths as they are, so the diagram from before it serves.
        while (state is { Added: [{ Kind: ConstraintKind.MaxCost }], Parent: { } parent })
            state = parent;
        if (state.Mdd is { } known)
            return known;
        var cost = Cost(state);
        Load(state);
        Counters[Counter.Mdds]++;
        var mdd = mddBuilder.Build(cost);
        Effort += 2 * mdd.Windows.Length;
        MakeRoomForMdd(mdd.Bytes);
        withMdd.Enqueue(state);
        state.Mdd = mdd;
        return mdd;
    }

    /// <summary>See <see cref="ArrivalSearch.Earliest"/>.</summary>
    public int Earliest(ConstrainedAgent state, int vertex, int limit = Time.Never - 1, int notFrom = -1)
    {
        Load(state);
        return arrivals.Earliest(vertex, Math.Min(limit, Time.Never - 1), notFrom);
    }

    private static int BytesOf(int[] path) => BytesPerArray + (sizeof(int) * path.Length);

    /// <summary>Counts a new diagram, and drops the oldest ones until it fits.</summary>
    private void MakeRoomForMdd(long bytes)
    {
        mddBytes += bytes;
        while (mddBytes > MddCacheBytes && withMdd.TryDequeue(out var oldest))
        {
            mddBytes -= oldest.Mdd?.Bytes ?? 0;
            oldest.Mdd = null;
        }
    }

    /// <summary>Puts the state's constraints into the safe intervals, on which all the searches work.</summary>
    private void Load(ConstrainedAgent state)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (loaded == state)
            return;
        loaded = state;
        intervals.Reset(state.Agent);
        for (var link = state; link is not null; link = link.Parent)
        {
            Effort += link.Added.Length;
            foreach (ref readonly var constraint in link.Added.AsSpan())
                intervals.Add(constraint);
        }
    }
}
