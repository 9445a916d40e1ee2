namespace DistributedMapf.Execution;

/// <summary>
/// Checks a graph of unknown origin. Passing proves that it never collides, and that it finishes when each pair goes
/// to its first agent. Deadlocks among its pairs are searched for too, but only for a bounded number of steps.
/// </summary>
internal sealed class GraphSafety
{
    // Clocks are swept for this many agents at a time, so memory stays linear in the graph.
    private const int Lanes = 16;

    // These keep the search among pairs to about a second.
    private const int StepsForEachPair = 20_000;
    private const int StepsInAll = 2_000_000;
    private const long MostClockBytes = 64L << 20;
    private const long MostType2Edges = 1_000_000;

    private readonly ExecutionGraph graph;
    private readonly RouteSet routes;
    private readonly Rows<int> sources;
    private readonly int[] sequence;

    private GraphSafety(ExecutionGraph graph, int[] sequence)
    {
        (this.graph, routes, this.sequence) = (graph, graph.Routes, sequence);
        sources = new(routes.VisitCount, rows =>
        {
            foreach (var edge in graph.EdgeArray)
                rows.Add(routes.Visit(edge.To, edge.ToIndex), routes.Visit(edge.From, edge.FromIndex));
        });
    }

    /// <exception cref="InputException">The graph can collide or deadlock.</exception>
    public static void Check(ExecutionGraph graph)
    {
        CheckOrders(graph);
        if (graph.PairArray.Length == 0 || Clocks.BytesAtMost(graph.Routes) > MostClockBytes || !Clocks.AreExact(graph.Routes) || graph.Routes.CountType2Edges() > MostType2Edges)
            return;
        if (GroupedGraph.Of(graph)?.FindDeadlock(StepsForEachPair, StepsInAll) is { } witness)
            throw DeadlockReport.Cycle(graph, "its pairs allow a deadlock", witness);
    }

    /// <summary>Checks that a run in the planned order ends, and that every two visits to one place are in a pair or ordered by edges.</summary>
    /// <exception cref="InputException">They are not, or it does not.</exception>
    public static void CheckOrders(ExecutionGraph graph)
    {
        CheckEnds(graph, "start", agent => graph.Routes.Starts[agent]);
        CheckEnds(graph, "end", graph.Routes.Goal);
        var run = new FleetRun(graph, Gates.Of(graph, usePairs: false));
        run.Run(DelayStream.ForFleet(graph.Routes.AgentCount, new() { Share = 0 }, 0), CancellationToken.None);
        new GraphSafety(graph, run.Sequence).CheckNeededOrders();
    }

    private static void CheckEnds(ExecutionGraph graph, string verb, Func<int, int> visitOf)
    {
        var routes = graph.Routes;
        Dictionary<int, int> owners = [];
        for (var agent = 0; agent < routes.AgentCount; agent++)
        {
            var place = routes.PlaceOf[visitOf(agent)];
            if (!owners.TryAdd(place, agent))
                throw Origin.Fault(graph.Origin, agent, $"the graph is unsafe: agents {routes.Names[owners[place]]} and {routes.Names[agent]} both {verb} at {routes.Places[place]}");
        }
    }

    private void CheckNeededOrders()
    {
        var indirect = NeededOrders.Of(routes, VisitsInOrder(), graph.PairArray)
            .Select(edge => (Earlier: routes.Visit(edge.From, edge.FromIndex - 1), Later: routes.Visit(edge.To, edge.ToIndex)))
            .Where(order => !sources[order.Later].Contains(order.Earlier + 1));
        int[]? clocks = null;
        foreach (var block in indirect.GroupBy(order => routes.AgentOf[order.Earlier] / Lanes))
        {
            Sweep(block.Key * Lanes, clocks ??= new int[routes.VisitCount * (long)Lanes]);
            foreach (var (earlier, later) in block)
            {
                if (clocks[(later * Lanes) + (routes.AgentOf[earlier] % Lanes)] <= earlier)
                    throw Fault(earlier, later, "no edge or pair orders");
            }
        }
    }

    /// <summary>The visits to each place in the order of the run, which must be that of the planned times.</summary>
    private Rows<int> VisitsInOrder()
    {
        var visitsTo = new Rows<int>(routes.Places.Count, rows =>
        {
            foreach (var visit in routes.Starts[..^1].Concat(sequence))
                rows.Add(routes.PlaceOf[visit], visit);
        });
        for (var place = 0; place < routes.Places.Count; place++)
        {
            var visits = visitsTo[place];
            for (var rank = 1; rank < visits.Length; rank++)
            {
                if (routes.TimeOf[visits[rank - 1] + 1] > routes.TimeOf[visits[rank]])
                    throw Fault(visits[rank - 1], visits[rank], "its edges and pairs do not give the order that its times do to");
            }
        }

        return visitsTo;
    }

    /// <summary>Works out how far each agent of a block must be when each visit is reached.</summary>
    private void Sweep(int firstAgent, int[] clocks)
    {
        Array.Clear(clocks);
        foreach (var visit in sequence)
        {
            var clock = clocks.AsSpan(visit * Lanes, Lanes);
            clocks.AsSpan((visit - 1) * Lanes, Lanes).CopyTo(clock);
            foreach (var source in sources[visit])
            {
                // In a ring the source is entered at the same moment, and has no clock yet; the visit before it has.
                for (var lane = 0; lane < Lanes; lane++)
                    clock[lane] = Math.Max(clock[lane], Math.Max(clocks[(source * Lanes) + lane], clocks[((source - 1) * Lanes) + lane]));
                var own = routes.AgentOf[source] - firstAgent;
                if ((uint)own < Lanes)
                    clock[own] = Math.Max(clock[own], source);
            }
        }
    }

    private InputException Fault(int earlier, int later, string cause) => Origin.Fault(
        graph.Origin,
        routes.AgentOf[later],
        $"the graph is unsafe: {cause} agent {routes.Names[routes.AgentOf[earlier]]} (index {routes.IndexOf(earlier)}) and " +
        $"agent {routes.Names[routes.AgentOf[later]]} (index {routes.IndexOf(later)}) at {routes.Places[routes.PlaceOf[later]]}, so they can collide");
}
