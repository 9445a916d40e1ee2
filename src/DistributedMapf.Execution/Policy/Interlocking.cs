namespace DistributedMapf.Execution;

/// <summary>
/// Clears robots along a strict graph, first come, first served (Su, Veerapaneni and Li, section 2.3). A robot
/// <em>holds</em> its route from the index that it has reported to the one that it is cleared to. It is cleared one
/// index further when no other robot holds that place or any part of one of its <see cref="Gates"/>.
/// <para>
/// So no two robots hold one place. A clearance counts as entering: the cleared indices alone are a run of the graph,
/// which cannot deadlock, and every robot can catch up with its own. Who has won a pair follows from those indices, so
/// all the pairs of an index are decided at once, and two numbers for each robot are the whole state. Not thread-safe.
/// </para>
/// </summary>
internal sealed class Interlocking
{
    private const int Nobody = -1;

    private readonly RouteSet routes;
    private readonly Rows<Gate> gates;

    // Visits, by agent.
    private readonly int[] reached;
    private readonly int[] cleared;

    // By place: its holder, the holder's last visit to it among those held, and a robot that has overrun towards it.
    private readonly int[] holder;
    private readonly int[] heldUntil;
    private readonly int[] menace;
    private readonly SortedDictionary<int, int> overruns = [];
    private readonly Dictionary<int, OverrunHistory> histories;

    /// <summary>Puts each robot on its start. The graph must have passed <see cref="Check"/>.</summary>
    public Interlocking(ExecutionGraph graph)
        : this(graph.Routes, Gates.Of(graph, usePairs: true), new int[graph.Routes.AgentCount], new int[graph.Routes.AgentCount], [], [])
    {
    }

    private Interlocking(
        RouteSet routes,
        Rows<Gate> gates,
        int[] reachedIndices,
        int[] clearedIndices,
        IEnumerable<KeyValuePair<int, int>> reportedOverruns,
        IEnumerable<KeyValuePair<int, OverrunHistory>> knownHistories)
    {
        (this.routes, this.gates) = (routes, gates);
        histories = new(knownHistories);
        (reached, cleared) = (new int[routes.AgentCount], new int[routes.AgentCount]);
        (holder, heldUntil, menace) = (new int[routes.Places.Count], new int[routes.Places.Count], new int[routes.Places.Count]);
        Array.Fill(holder, Nobody);
        for (var agent = 0; agent < reached.Length; agent++)
        {
            (reached[agent], cleared[agent]) = (routes.Visit(agent, reachedIndices[agent]), routes.Visit(agent, clearedIndices[agent]));
            for (var visit = reached[agent]; visit <= cleared[agent]; visit++)
                Hold(agent, visit);
            Arrived += reached[agent] == routes.Goal(agent) ? 1 : 0;
        }

        foreach (var (agent, index) in reportedOverruns)
        {
            overruns[agent] = index;

            // A record may hold an overrun and no history.
            if (!histories.ContainsKey(agent))
                DoubtUpTo(agent, index);
        }

        MarkMenaces();
    }

    public RouteSet Routes => routes;

    /// <summary>How many robots have reported their goals.</summary>
    public int Arrived { get; private set; }

    /// <summary>For each robot that has reported an index beyond its clearance, the furthest such index.</summary>
    public IReadOnlyDictionary<int, int> Overruns => overruns;

    /// <summary>For each robot that has ever overrun, which of its reports are doubted.</summary>
    public IReadOnlyDictionary<int, OverrunHistory> Histories => histories;

    /// <summary>About the memory that this and its graph take.</summary>
    public long Bytes => (24L * routes.VisitCount) + (12L * gates.ItemCount) + (80L * routes.Places.Count);

    /// <exception cref="InputException">Real robots cannot follow the graph.</exception>
    public static void Check(ExecutionGraph graph)
    {
        if (graph.Model != ExecutionModel.Strict)
        {
            throw new InputException(
                "this is a lockstep graph: it lets a ring of robots step at once, which robots that drive at their own pace cannot do; plan with --rotations forbid, and build the graph with --model strict",
                graph.Origin?.File);
        }

        Formats.ReadingCost.Take(graph.Routes.VisitCount, Formats.ReadingCost.CheckedVisit);
        GraphSafety.Check(graph);
    }

    public int ReachedBy(int agent) => reached[agent] - routes.Starts[agent];

    public int ClearedTo(int agent) => cleared[agent] - routes.Starts[agent];

    public int GoalOf(int agent) => routes.LengthOf(agent) - 1;

    public int EpochOf(int agent) => HistoryOf(agent).Epoch;

    /// <summary>The index that a robot says it has reached, if that may be a late copy and so frees no place.</summary>
    public int? UnconfirmedOf(int agent) => HistoryOf(agent).Unconfirmed > ReachedBy(agent) ? HistoryOf(agent).Unconfirmed : null;

    /// <summary>Whether a report, by its epoch and its index, is one that was made before an overrun was cleared.</summary>
    public bool WasPardoned(int agent, int index, int? epoch) => epoch < EpochOf(agent) && index <= HistoryOf(agent).LastDoubted;

    /// <summary>Another of the same graph, at indices and overruns that one of them once had.</summary>
    public Interlocking At(
        int[] reachedIndices,
        int[] clearedIndices,
        IEnumerable<KeyValuePair<int, int>> reportedOverruns,
        IEnumerable<KeyValuePair<int, OverrunHistory>>? knownHistories = null) =>
        new(routes, gates, reachedIndices, clearedIndices, reportedOverruns, knownHistories ?? []);

    /// <summary>
    /// Takes a robot's word that it has reached an index, and answers whether that is news. An index beyond its
    /// clearance is not believed, but nor is it ignored: it is an overrun. A report that is, or may be, from before
    /// an overrun was cleared frees no place.
    /// </summary>
    public bool Report(int agent, int index, int? epoch = null)
    {
        if (index > ClearedTo(agent))
            return !WasPardoned(agent, index, epoch) && TakeOverrun(agent, index);
        var history = HistoryOf(agent);
        if (index <= ReachedBy(agent) || epoch < history.Epoch)
            return false;
        if (history.Doubts(index, epoch))
        {
            histories[agent] = history with { Unconfirmed = Math.Max(index, history.Unconfirmed) };
            return index > history.Unconfirmed;
        }

        for (; ReachedBy(agent) < index; reached[agent]++)
        {
            var place = routes.PlaceOf[reached[agent]];
            if (heldUntil[place] == reached[agent])
                holder[place] = Nobody;
        }

        Arrived += reached[agent] == routes.Goal(agent) ? 1 : 0;
        return true;
    }

    /// <summary>Clears a robot as far as is safe, up to some places beyond its last report, and answers whether it gained any.</summary>
    public bool Clear(int agent, int lookahead)
    {
        var before = cleared[agent];
        while (Wants(agent, lookahead) && BlockerOf(agent) is null)
            Hold(agent, ++cleared[agent]);
        return cleared[agent] > before;
    }

    /// <summary>Whether a robot's clearance is short of both its goal and that many places beyond where it says it is.</summary>
    public bool Wants(int agent, int lookahead) =>
        cleared[agent] < routes.Goal(agent) && ClearedTo(agent) - (UnconfirmedOf(agent) ?? ReachedBy(agent)) < lookahead;

    /// <summary>A robot that keeps this one, which is not cleared to its goal, from being cleared further; itself, if it has overrun.</summary>
    public int? BlockerOf(int agent)
    {
        var next = cleared[agent] + 1;
        var place = routes.PlaceOf[next];
        if (overruns.Count > 0 && overruns.ContainsKey(agent))
            return agent;
        if (menace[place] != Nobody)
            return menace[place];
        if (holder[place] != Nobody && holder[place] != agent)
            return holder[place];
        foreach (var gate in gates[next])
        {
            if (reached[gate.Agent] <= gate.Top && cleared[gate.Agent] >= gate.Low)
                return gate.Agent;
        }

        return null;
    }

    /// <summary>Takes an operator's word that a robot is within its clearance again, and answers whether it had overrun.</summary>
    public bool Pardon(int agent)
    {
        if (!overruns.Remove(agent))
            return false;
        histories[agent] = HistoryOf(agent).NextEpoch();
        MarkMenaces();
        return true;
    }

    /// <summary>The robots that already hold places on the rest of this one's route.</summary>
    public IEnumerable<int> InTheWayOf(int agent) => PlacesAhead(agent).Select(place => holder[place]).Where(other => other != Nobody && other != agent).Distinct();

    private OverrunHistory HistoryOf(int agent) => histories.Count == 0 ? default : histories.GetValueOrDefault(agent);

    private bool TakeOverrun(int agent, int index)
    {
        var before = HistoryOf(agent);
        var isKnown = overruns.TryGetValue(agent, out var furthest);
        overruns[agent] = Math.Max(index, furthest);
        DoubtUpTo(agent, index);
        if (!isKnown)
            MarkMenaces();
        return index > furthest || HistoryOf(agent) != before;
    }

    /// <summary>An index past the goal never comes within a clearance, so its copies need no doubt.</summary>
    private void DoubtUpTo(int agent, int index) =>
        histories[agent] = index > GoalOf(agent) ? HistoryOf(agent) : HistoryOf(agent).Doubting(ClearedTo(agent) + 1, index, ReachedBy(agent));

    private ArraySegment<int> PlacesAhead(int agent) => new(routes.PlaceOf, cleared[agent] + 1, routes.Goal(agent) - cleared[agent]);

    private void Hold(int agent, int visit) => (holder[routes.PlaceOf[visit]], heldUntil[routes.PlaceOf[visit]]) = (agent, visit);

    /// <summary>A robot that did not stop at the end of its clearance may not stop anywhere, so all the rest of its route is closed.</summary>
    private void MarkMenaces()
    {
        Array.Fill(menace, Nobody);
        foreach (var agent in overruns.Keys)
        {
            foreach (var place in PlacesAhead(agent))
                menace[place] = agent;
        }
    }
}
