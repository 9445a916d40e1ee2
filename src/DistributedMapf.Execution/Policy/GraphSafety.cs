namespace DistributedMapf.Execution;

/// <summary>
/// Checks a graph of unknown origin. Passing proves that it never collides, and that it finishes when each pair goes
/// to its first agent. The proof has these steps:
/// <list type="number">
/// <item>No two agents start in one place, or end in one.</item>
/// <item>A run in the planned order, with no delays, ends. Delays change only when the moves are made.</item>
/// <item>That run passes each place in the order of the planned times.</item>
/// <item>
/// Every two visits to one place are in a pair, or are kept in that order by the edges. It is enough to show this for
/// the <see cref="NeededOrders"/>, which imply the rest. Most are edges themselves. For the others, vector clocks show
/// that a chain of edges implies them.
/// </item>
/// </list>
/// Deadlocks among the pairs are searched for too, but only for a bounded number of steps, so that is no proof.
/// </summary>
internal sealed class GraphSafety
{
    // Clocks are worked out for a block of this many agents at a time, so memory stays linear in the graph.
    private const int AgentsPerBlock = 16;

    // These keep the search among pairs to about a second.
    private const int StepsForEachPair = 20_000;
    private const int StepsInAll = 2_000_000;
    private const long MostClockBytes = 64L << 20;
    private const long MostType2Edges = 1_000_000;

    private readonly ExecutionGraph graph;
    private readonly RouteSet routes;

    // By visit: the visits that, by its edges, must be reached before it is entered.
    private readonly SparseRows<int> prerequisites;

    // Every visit but the starts, in the order in which the planned run entered them.
    private readonly int[] sequence;

    private GraphSafety(ExecutionGraph graph, int[] sequence)
    {
        this.graph = graph;
        this.sequence = sequence;
        routes = graph.Routes;
        prerequisites = new(routes.VisitCount, rows =>
        {
            foreach (var edge in graph.EdgeArray)
                rows.Add(routes.Visit(edge.To, edge.ToIndex), routes.Visit(edge.From, edge.FromIndex));
        });
    }

    /// <exception cref="InputException">The graph can collide or deadlock.</exception>
    public static void Check(ExecutionGraph graph)
    {
        CheckOrders(graph);
        if (graph.PairArray.Length == 0 || !IsSmallEnoughToSearch(graph.Routes))
            return;
        if (GroupedGraph.Of(graph)?.FindDeadlock(StepsForEachPair, StepsInAll) is { } witness)
            throw DeadlockReport.Cycle(graph, "its pairs allow a deadlock", witness);
    }

    /// <summary>The four steps of the proof, without the search among pairs.</summary>
    /// <exception cref="InputException">One of them fails.</exception>
    public static void CheckOrders(ExecutionGraph graph)
    {
        var routes = graph.Routes;
        CheckPlacesDiffer(graph, "start", agent => routes.Starts[agent]);
        CheckPlacesDiffer(graph, "end", routes.Goal);

        var run = new FleetRun(graph, BlockingRanges.InPlannedOrder(graph));
        var noDelays = DelayStream.ForFleet(routes.AgentCount, new() { Share = 0 }, seed: 0);
        run.Run(noDelays, CancellationToken.None);

        var safety = new GraphSafety(graph, run.Sequence);
        var visitsTo = safety.VisitsByPlace();
        safety.CheckOrderOfTimes(visitsTo);
        safety.CheckNeededOrders(visitsTo);
    }

    private static bool IsSmallEnoughToSearch(RouteSet routes) =>
        VectorClocks.BytesAtMost(routes) <= MostClockBytes
        && VectorClocks.AreExact(routes)
        && routes.CountType2Edges() <= MostType2Edges;

    private static void CheckPlacesDiffer(ExecutionGraph graph, string verb, Func<int, int> visitOf)
    {
        var routes = graph.Routes;
        Dictionary<int, int> agentAt = [];
        for (var agent = 0; agent < routes.AgentCount; agent++)
        {
            var place = routes.PlaceOf[visitOf(agent)];
            if (agentAt.TryAdd(place, agent))
                continue;
            var agents = $"agents {routes.Names[agentAt[place]]} and {routes.Names[agent]}";
            var cause = $"{agents} both {verb} at {routes.Places[place]}";
            throw Origin.Fault(graph.Origin, agent, $"the graph is unsafe: {cause}");
        }
    }

    /// <summary>The visits to each place, in the order of the planned run.</summary>
    private SparseRows<int> VisitsByPlace() => new(routes.Places.Count, rows =>
    {
        foreach (var start in routes.Starts.AsSpan(0, routes.AgentCount))
            rows.Add(routes.PlaceOf[start], start);
        foreach (var visit in sequence)
            rows.Add(routes.PlaceOf[visit], visit);
    });

    private void CheckOrderOfTimes(SparseRows<int> visitsTo)
    {
        for (var place = 0; place < routes.Places.Count; place++)
        {
            var visits = visitsTo[place];
            for (var rank = 1; rank < visits.Length; rank++)
            {
                // The run has left the earlier visit, so that is no goal, and has a planned time of departure.
                var earlier = visits[rank - 1];
                var later = visits[rank];
                if (routes.TimeOf[earlier + 1] > routes.TimeOf[later])
                    throw Fault(earlier, later, "its edges and pairs do not give the order that its times do to");
            }
        }
    }

    private void CheckNeededOrders(SparseRows<int> visitsTo)
    {
        List<FixedEdge> indirect = [];
        foreach (var order in NeededOrders.Of(routes, visitsTo, graph.PairArray))
        {
            var awaited = routes.Visit(order.From, order.FromIndex);
            var blocked = routes.Visit(order.To, order.ToIndex);
            if (!prerequisites[blocked].Contains(awaited))
                indirect.Add(new(Blocker: awaited - 1, blocked));
        }

        if (indirect.Count == 0)
            return;
        var clocks = new int[routes.VisitCount * (long)AgentsPerBlock];
        foreach (var block in indirect.GroupBy(order => routes.AgentOf[order.Blocker] / AgentsPerBlock))
        {
            var firstAgent = block.Key * AgentsPerBlock;
            FillClocks(clocks, firstAgent);
            foreach (var (blocker, blocked) in block)
            {
                var leastReached = ClockOf(clocks, blocked)[routes.AgentOf[blocker] - firstAgent];
                if (leastReached <= blocker)
                    throw Fault(blocker, blocked, "no edge or pair orders");
            }
        }
    }

    /// <summary>
    /// Works out, for each visit and each agent of a block, a visit that the edges make that agent reach no later. The
    /// planned run enters a visit after its prerequisites, so one sweep in that order is enough.
    /// </summary>
    private void FillClocks(int[] clocks, int firstAgent)
    {
        Array.Clear(clocks);
        foreach (var visit in sequence)
        {
            var clock = ClockOf(clocks, visit);
            ClockOf(clocks, visit - 1).CopyTo(clock);
            foreach (var prerequisite in prerequisites[visit])
            {
                // In a rotation the prerequisite is entered in the same step and may have no clock yet, but the visit
                // before it has.
                var atPrerequisite = ClockOf(clocks, prerequisite);
                var beforePrerequisite = ClockOf(clocks, prerequisite - 1);
                for (var slot = 0; slot < AgentsPerBlock; slot++)
                    clock[slot] = Math.Max(clock[slot], Math.Max(atPrerequisite[slot], beforePrerequisite[slot]));

                var ownSlot = routes.AgentOf[prerequisite] - firstAgent;
                if (ownSlot is >= 0 and < AgentsPerBlock)
                    clock[ownSlot] = Math.Max(clock[ownSlot], prerequisite);
            }
        }
    }

    private static Span<int> ClockOf(int[] clocks, int visit) => clocks.AsSpan(visit * AgentsPerBlock, AgentsPerBlock);

    private InputException Fault(int earlier, int later, string cause)
    {
        var place = routes.Places[routes.PlaceOf[later]];
        return Origin.Fault(
            graph.Origin,
            routes.AgentOf[later],
            $"the graph is unsafe: {cause} {Describe(earlier)} and {Describe(later)} at {place}, so they can collide");
    }

    private string Describe(int visit) =>
        $"agent {routes.Names[routes.AgentOf[visit]]} (index {routes.IndexOf(visit)})";
}
