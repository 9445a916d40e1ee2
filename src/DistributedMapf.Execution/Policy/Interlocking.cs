using System.Diagnostics;

namespace DistributedMapf.Execution;

/// <summary>
/// Clears robots along their routes, by the order of their visits alone. A robot <em>holds</em> its route from the
/// index that it has reported to the one that it is cleared to, since it may be anywhere between them. It is cleared
/// one index further when no other robot holds that place, and the <see cref="IRouteOrder"/> has nobody to go first.
/// <para>
/// No collision: a place is given only while nobody else holds it, and is freed only by its holder's report from
/// further on. So no two robots hold one place.
/// </para>
/// <para>
/// No deadlock: a clearance counts as entering. The cleared indices alone are then a run of the order, which cannot
/// deadlock, and every robot can catch up with its own. Who has won a graph's pair follows from those indices, so all
/// the pairs of an index are decided at once, and two numbers for each robot are the whole state.
/// </para>
/// <para>
/// A robot that reports an index beyond its clearance has <em>overrun</em>. Until an operator clears the overrun, it
/// is cleared no further, and no robot is cleared onto the rest of its route. See also <see cref="OverrunHistory"/>.
/// </para>
/// Not thread-safe.
/// </summary>
internal sealed class Interlocking
{
    private const int Nobody = -1;

    private readonly IRouteOrder order;

    // By agent: the first and the last index that it holds, and whether the first ends its route.
    private readonly int[] reached;
    private readonly int[] cleared;
    private readonly bool[] hasArrived;

    // By place: the robot that holds it, or Nobody.
    private readonly int[] holderOf;

    // By place: the last index at which its holder holds it. A clearance may pass one place twice.
    private readonly int[] heldUntil;

    // By place: a robot that has overrun and has the place on the rest of its route, or Nobody.
    private readonly int[] closedBy;

    private readonly SortedDictionary<int, int> overruns = [];
    private readonly Dictionary<int, OverrunHistory> histories;

    /// <summary>Puts each robot on its start. The graph must have passed <see cref="Check"/>.</summary>
    public Interlocking(ExecutionGraph graph)
        : this(new GraphOrder(graph))
    {
    }

    /// <summary>Puts each robot on index 0 of its route.</summary>
    public Interlocking(IRouteOrder order)
        : this(
            order,
            reachedIndices: new int[order.AgentCount],
            clearedIndices: new int[order.AgentCount],
            reportedOverruns: [],
            knownHistories: [])
    {
    }

    private Interlocking(
        IRouteOrder order,
        int[] reachedIndices,
        int[] clearedIndices,
        IEnumerable<KeyValuePair<int, int>> reportedOverruns,
        IEnumerable<KeyValuePair<int, OverrunHistory>> knownHistories)
    {
        this.order = order;
        histories = new(knownHistories);
        reached = [.. reachedIndices];
        cleared = [.. clearedIndices];
        hasArrived = new bool[order.AgentCount];
        holderOf = new int[order.PlaceCount];
        heldUntil = new int[order.PlaceCount];
        closedBy = new int[order.PlaceCount];

        Array.Fill(holderOf, Nobody);
        for (var agent = 0; agent < order.AgentCount; agent++)
        {
            AssertWithinRoute(agent);
            for (var index = reached[agent]; index <= cleared[agent]; index++)
                Hold(agent, index);
            CountArrival(agent);
        }

        foreach (var (agent, index) in reportedOverruns)
        {
            overruns[agent] = index;

            // A stored record may hold an overrun and no history.
            if (!histories.ContainsKey(agent))
                DoubtUpTo(agent, index);
        }

        CloseRoutesOfOverruns();
    }

    /// <summary>The routes of the graph that this was made from.</summary>
    public RouteSet Routes =>
        order is GraphOrder graph ? graph.Routes : throw new InvalidOperationException("these routes are no graph's");

    /// <summary>How many robots have reported their goals.</summary>
    public int Arrived { get; private set; }

    /// <summary>For each robot that has reported an index beyond its clearance, the furthest such index.</summary>
    public IReadOnlyDictionary<int, int> Overruns => overruns;

    /// <summary>For each robot that has ever overrun, which of its reports are doubted.</summary>
    public IReadOnlyDictionary<int, OverrunHistory> Histories => histories;

    /// <summary>About the memory that this and its order take.</summary>
    public long Bytes => order.Bytes + (80L * order.PlaceCount);

    /// <exception cref="InputException">Real robots cannot follow the graph.</exception>
    public static void Check(ExecutionGraph graph)
    {
        if (graph.Model != ExecutionModel.Strict)
        {
            throw new InputException(
                $"this is a lockstep graph: it lets a ring of robots step at once, which robots that drive at their "
                + $"own pace cannot do; plan with {Mention.Rotations.SetTo(Rotations.Forbid)}, "
                + $"and build the graph with {Mention.GraphModel.SetTo(ExecutionModel.Strict)}",
                graph.Origin?.File);
        }

        Formats.ReadingCost.Take(graph.Routes.VisitCount, Formats.ReadingCost.CheckedVisit);
        GraphSafety.Check(graph);
    }

    /// <summary>The furthest index that a robot is known to have reached.</summary>
    public int ReachedBy(int agent) => reached[agent];

    /// <summary>The furthest index to which a robot may drive.</summary>
    public int ClearedTo(int agent) => cleared[agent];

    /// <summary>The last index of a robot's route.</summary>
    public int GoalOf(int agent) => order.LastIndexOf(agent);

    /// <summary>How many of a robot's overruns have been cleared.</summary>
    public int EpochOf(int agent) => HistoryOf(agent).Epoch;

    /// <summary>The index that a robot says it has reached, if that may be a late copy and so frees no place.</summary>
    public int? UnconfirmedOf(int agent)
    {
        var index = HistoryOf(agent).Unconfirmed;
        return index > ReachedBy(agent) ? index : null;
    }

    /// <summary>Whether a report, by its epoch and its index, was made before an overrun was cleared.</summary>
    public bool PredatesClearedOverrun(int agent, int index, int? epoch)
    {
        var history = HistoryOf(agent);
        return epoch < history.Epoch && index <= history.LastDoubted;
    }

    /// <summary>Another interlocking of the same order, at indices and overruns that one of them once had.</summary>
    public Interlocking WithState(
        int[] reachedIndices,
        int[] clearedIndices,
        IEnumerable<KeyValuePair<int, int>> reportedOverruns,
        IEnumerable<KeyValuePair<int, OverrunHistory>>? knownHistories = null) =>
        new(order, reachedIndices, clearedIndices, reportedOverruns, knownHistories ?? []);

    /// <summary>
    /// Takes a robot's report that it has reached an index, and answers whether that changed anything. A report beyond
    /// its clearance frees no place, but is not ignored either: it is an overrun. A report that is, or may be, from
    /// before an overrun was cleared frees no place.
    /// </summary>
    public bool Report(int agent, int index, int? epoch = null)
    {
        if (index > ClearedTo(agent))
        {
            if (PredatesClearedOverrun(agent, index, epoch))
                return false;
            return RecordOverrun(agent, index);
        }

        var history = HistoryOf(agent);
        var isFromEarlierEpoch = epoch < history.Epoch;
        if (index <= ReachedBy(agent) || isFromEarlierEpoch)
            return false;
        if (history.Doubts(index, epoch))
        {
            histories[agent] = history with { Unconfirmed = Math.Max(index, history.Unconfirmed) };
            return index > history.Unconfirmed;
        }

        for (var left = reached[agent]; left < index; left++)
            Release(agent, left);
        reached[agent] = index;
        AssertWithinRoute(agent);
        CountArrival(agent);
        return true;
    }

    /// <summary>
    /// Clears a robot as far as is safe, up to some places beyond its last report, and answers whether it gained any.
    /// </summary>
    public bool ExtendClearance(int agent, int lookahead)
    {
        var before = cleared[agent];
        while (WantsClearance(agent, lookahead) && BlockerOf(agent) is null)
        {
            cleared[agent]++;
            Hold(agent, cleared[agent]);
        }

        AssertWithinRoute(agent);
        return cleared[agent] > before;
    }

    /// <summary>
    /// Whether a robot's clearance is short both of its goal and of that many places beyond where it says it is.
    /// </summary>
    public bool WantsClearance(int agent, int lookahead)
    {
        if (cleared[agent] >= GoalOf(agent))
            return false;
        var claimedIndex = UnconfirmedOf(agent) ?? ReachedBy(agent);
        return ClearedTo(agent) - claimedIndex < lookahead;
    }

    /// <summary>
    /// A robot that keeps this one from being cleared further: itself, if it has overrun. It must not be cleared to its
    /// goal already.
    /// </summary>
    public int? BlockerOf(int agent)
    {
        Debug.Assert(cleared[agent] < GoalOf(agent), "The robot has a next visit.");
        var next = cleared[agent] + 1;
        var place = order.PlaceAt(agent, next);
        if (overruns.Count > 0 && overruns.ContainsKey(agent))
            return agent;
        if (closedBy[place] != Nobody)
            return closedBy[place];
        if (holderOf[place] != Nobody && holderOf[place] != agent)
            return holderOf[place];
        return order.GoesFirst(agent, next, reached, cleared);
    }

    /// <summary>Takes in that a robot's route has changed beyond its clearance.</summary>
    public void NoteNewRoute(int agent)
    {
        AssertWithinRoute(agent);
        CountArrival(agent);
        if (overruns.ContainsKey(agent))
            CloseRoutesOfOverruns();
    }

    /// <summary>
    /// Clears an overrun, on an operator's word that the robot is within its clearance again. False if it had none.
    /// </summary>
    public bool ClearOverrun(int agent)
    {
        if (!overruns.Remove(agent))
            return false;
        histories[agent] = HistoryOf(agent).NextEpoch();
        CloseRoutesOfOverruns();
        return true;
    }

    /// <summary>The robots that already hold places on the rest of this one's route.</summary>
    public IEnumerable<int> InTheWayOf(int agent) => PlacesBeyondClearance(agent)
        .Select(place => holderOf[place])
        .Where(holder => holder != Nobody && holder != agent)
        .Distinct();

    private void CountArrival(int agent)
    {
        Arrived -= hasArrived[agent] ? 1 : 0;
        hasArrived[agent] = reached[agent] == GoalOf(agent);
        Arrived += hasArrived[agent] ? 1 : 0;
    }

    private OverrunHistory HistoryOf(int agent) => histories.Count == 0 ? default : histories.GetValueOrDefault(agent);

    private IEnumerable<int> PlacesBeyondClearance(int agent) => Enumerable
        .Range(cleared[agent] + 1, GoalOf(agent) - cleared[agent])
        .Select(index => order.PlaceAt(agent, index));

    private void Hold(int agent, int index)
    {
        var place = order.PlaceAt(agent, index);
        Debug.Assert(holderOf[place] == Nobody || holderOf[place] == agent, "No two robots hold one place.");
        holderOf[place] = agent;
        heldUntil[place] = index;
    }

    /// <summary>Frees the place of a visit that a robot has left, unless its clearance passes there again.</summary>
    private void Release(int agent, int index)
    {
        var place = order.PlaceAt(agent, index);
        Debug.Assert(holderOf[place] == agent, "A place is freed only by its holder.");
        if (heldUntil[place] == index)
            holderOf[place] = Nobody;
    }

    /// <summary>Answers whether anything was new.</summary>
    private bool RecordOverrun(int agent, int index)
    {
        var historyBefore = HistoryOf(agent);
        var wasKnown = overruns.TryGetValue(agent, out var furthestBefore);
        overruns[agent] = Math.Max(index, furthestBefore);
        DoubtUpTo(agent, index);
        if (!wasKnown)
            CloseRoutesOfOverruns();
        return index > furthestBefore || HistoryOf(agent) != historyBefore;
    }

    /// <summary>
    /// Doubts later reports of the indices from the end of a robot's clearance to the one that it overran to.
    /// </summary>
    private void DoubtUpTo(int agent, int index)
    {
        // An index past the goal never comes within a clearance, so its copies need no doubt.
        var history = HistoryOf(agent);
        if (index <= GoalOf(agent))
            history = history.Doubting(ClearedTo(agent) + 1, index, ReachedBy(agent));
        histories[agent] = history;
    }

    /// <summary>
    /// A robot that did not stop at the end of its clearance may not stop anywhere, so the rest of its route is closed.
    /// </summary>
    private void CloseRoutesOfOverruns()
    {
        Array.Fill(closedBy, Nobody);
        foreach (var agent in overruns.Keys)
        {
            foreach (var place in PlacesBeyondClearance(agent))
                closedBy[place] = agent;
        }
    }

    [Conditional("DEBUG")]
    private void AssertWithinRoute(int agent)
    {
        Debug.Assert(reached[agent] <= cleared[agent], "No report is believed beyond the clearance.");
        Debug.Assert(cleared[agent] <= GoalOf(agent), "No robot is cleared beyond its goal.");
    }
}
