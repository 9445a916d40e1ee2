using DistributedMapf.Planning.Optimal;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// The low level of the search, for one worker. Costs are worked out lazily: a state begins with a lower bound, which
/// is raised only while the high level still cares. The dearer side of a split is therefore seldom searched in full.
/// </summary>
internal sealed class Pathfinder
{
    private const long FirstEffort = 100_000;
    private const int BytesPerState = 200;
    private const int BytesPerVertex = 48;
    private const int MostStates = 1 << 20;
    private const long MostMddBytes = 256L << 20;

    private readonly ContinuousModel model;
    private readonly ConstraintTable table;
    private readonly Relaxation relaxation;
    private readonly FixedWaitSearch search;
    private readonly MddOperations mdds;
    private readonly Dictionary<SetFingerprint, ContinuousAgent> states = [];

    /// <summary>The states that have an MDD, the oldest first.</summary>
    private readonly Queue<ContinuousAgent> withMdd = new();
    private long mddBytes;

    public Pathfinder(ContinuousModel model, WorkMeter meter)
    {
        this.model = model;
        Problem = model.Problem;
        Meter = meter;
        Graph = model.GraphFor(meter);
        meter.Charge((long)BytesPerVertex * Graph.Points.Length);
        Collisions = new(Graph);
        table = new(Collisions);
        relaxation = new(Graph, table, meter);
        search = new(Problem, Graph, table, meter);
        mdds = new(Problem, Collisions, meter);
    }

    public Problem Problem { get; }

    public WorkMeter Meter { get; }

    public MoveGraph Graph { get; }

    public CollisionTable Collisions { get; }

    public long[] DistancesOf(int agent) => model.DistancesOf(agent, Meter);

    /// <summary>The agent's cost when it is alone; <see cref="Ticks.Never"/> if its goal is out of reach.</summary>
    public long DistanceOf(int agent) => DistancesOf(agent)[Problem.Starts[agent]];

    /// <summary>The agent under no constraints.</summary>
    public ContinuousAgent Root(int agent)
    {
        var fingerprint = SetFingerprint.OfAgent(agent);
        if (states.TryGetValue(fingerprint, out var known))
            return known;
        return Remember(new(agent, null, [], fingerprint) { Bound = DistanceOf(agent), IsExact = true });
    }

    /// <summary>
    /// Adds constraints. If the parent is exact, the child's bound is higher if and only if no cheapest path keeps
    /// them.
    /// </summary>
    public ContinuousAgent Child(ContinuousAgent parent, ContinuousConstraint[] added)
    {
        var fingerprint = FingerprintOf(parent, added);
        if (states.TryGetValue(fingerprint, out var known))
            return known;
        var child = new ContinuousAgent(parent.Agent, parent, added, fingerprint) { Bound = parent.Bound };
        if (parent.IsExact)
        {
            var mdd = MddOf(parent);
            child.IsExact = mdds.Survives(mdd, added);
            if (!child.IsExact && mdd.IsComplete)
                child.Bound++;
        }

        return Remember(child);
    }

    /// <summary>Adds constraints for which another worker has proved a bound.</summary>
    public ContinuousAgent Child(ContinuousAgent parent, ContinuousConstraint[] added, long bound)
    {
        var fingerprint = FingerprintOf(parent, added);
        if (states.TryGetValue(fingerprint, out var known))
            return known;
        return Remember(new(parent.Agent, parent, added, fingerprint) { Bound = bound });
    }

    /// <summary>
    /// Raises the state's bound until it is exact or above <paramref name="enough"/>. Gives up if a search grows large;
    /// the next call goes twice as far.
    /// </summary>
    public void Refine(ContinuousAgent state, long enough)
    {
        if (state.IsExact || state.Bound > enough)
            return;
        var relaxed = Relax(state);
        state.Bound = Math.Max(state.Bound, relaxed);
        if (state.Bound > table.LatestArrival)
            state.Bound = Ticks.Never;
        while (state.Bound <= enough && state.Bound < Ticks.Never)
        {
            var limit = Math.Min(table.LatestArrival, relaxed + NextExcess(state.Bound - relaxed));
            relaxation.Limit(limit);
            var effort = FirstEffort << state.Exhaustions;
            if (search.RunExact(state.Agent, DistancesOf(state.Agent), relaxation, effort) is not { } cost)
            {
                state.Exhaustions++;
                return;
            }

            if (cost < Ticks.Never)
            {
                state.Bound = cost;
                state.IsExact = true;
                Keep(state, mdds.Build(state.Agent, cost, search, relaxation, table));
                return;
            }

            var mayRaiseLimit = limit < table.LatestArrival && limit < Ticks.Never / 8 / Problem.Goals.Length;
            state.Bound = search.WasCut && mayRaiseLimit ? limit + 1 : Ticks.Never;
        }

        state.IsExact = state.Bound >= Ticks.Never;
    }

    /// <summary>The cheapest path of an exact state whose conflicts with the other routes weigh least.</summary>
    public Route Choose(ContinuousAgent state, RouteIndex routeIndex) =>
        mdds.Choose(state.Agent, MddOf(state), routeIndex);

    /// <summary>A good path under the constraints and clear of the obstacles, if a quick search finds one.</summary>
    public Route? FindQuickly(int agent, ReadOnlySpan<ContinuousConstraint> constraints, Obstacles? obstacles = null)
    {
        Load(agent, constraints, obstacles);
        return search.RunQuick(agent, DistancesOf(agent), Ticks.Never, foldsWaits: false);
    }

    /// <summary>A folded route clear of the obstacles, found quickly; null if none is found within the limit.</summary>
    public Route? FindAround(int agent, Obstacles obstacles, long limit = Ticks.Never)
    {
        Load(agent, [], obstacles);
        return search.RunQuick(agent, DistancesOf(agent), limit, foldsWaits: true);
    }

    public ContinuousMdd MddOf(ContinuousAgent state)
    {
        if (state.Mdd is { } kept)
            return kept;
        var parentMdd = state.Parent?.Mdd;
        if (parentMdd?.Cost == state.Bound && mdds.Restrict(parentMdd, state.Added) is { } narrower)
            return Keep(state, narrower);
        Relax(state);
        relaxation.Limit(state.Bound);
        search.RunExact(state.Agent, DistancesOf(state.Agent), relaxation, long.MaxValue);
        return Keep(state, mdds.Build(state.Agent, state.Bound, search, relaxation, table));
    }

    private static SetFingerprint FingerprintOf(ContinuousAgent parent, ContinuousConstraint[] added)
    {
        var fingerprint = parent.Fingerprint;
        foreach (var (kind, subject, (first, last)) in added)
        {
            // Fingerprints take 32-bit numbers, so each time is given in two halves.
            var head = SetFingerprint.Of((int)kind, subject, (int)first, (int)(first >> 32));
            var tail = SetFingerprint.Of(-3, (int)last, (int)(last >> 32));
            fingerprint += (head + tail).Sealed();
        }

        return fingerprint;
    }

    /// <summary>
    /// How far above the relaxed cost the next search may look, once there is no path within a given excess. Tight
    /// deadlines keep the search small, so this starts at nothing and then triples.
    /// </summary>
    private long NextExcess(long excess)
    {
        var smallest = Math.Min(Graph.Wait, MoveGraph.Scale.ToTicks(1)) / 16;
        return excess == 0 ? 0 : Math.Max(smallest, 3 * excess);
    }

    private void Load(int agent, ReadOnlySpan<ContinuousConstraint> constraints, Obstacles? obstacles)
    {
        table.Clear(obstacles);
        table.Add(constraints);
        if (obstacles is not null && Problem.Rules.AtGoal == AtGoal.Stay)
            table.ArriveAfterObstacles(Problem.Goals[agent]);
    }

    private long Relax(ContinuousAgent state)
    {
        table.Clear();
        for (var ancestor = state; ancestor is not null; ancestor = ancestor.Parent)
            table.Add(ancestor.Added);
        return relaxation.Begin(Problem.Starts[state.Agent], Problem.Goals[state.Agent], DistancesOf(state.Agent));
    }

    private ContinuousAgent Remember(ContinuousAgent state)
    {
        if (states.Count >= MostStates)
            states.Clear();
        Meter.Charge(BytesPerState + (24L * state.Added.Length));
        states[state.Fingerprint] = state;
        return state;
    }

    private ContinuousMdd Keep(ContinuousAgent state, ContinuousMdd mdd)
    {
        var before = mddBytes;
        while (mddBytes > Math.Min(MostMddBytes, Meter.MemoryLimit / 16) && withMdd.TryDequeue(out var oldest))
        {
            mddBytes -= oldest.Mdd?.Bytes ?? 0;
            oldest.Mdd = null;
        }

        withMdd.Enqueue(state);
        mddBytes += mdd.Bytes;
        Meter.Charge(mddBytes - before);
        state.Mdd = mdd;
        return mdd;
    }
}
