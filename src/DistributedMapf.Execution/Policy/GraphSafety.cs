using System.Runtime.InteropServices;

namespace DistributedMapf.Execution;

/// <summary>
/// Checks a graph of unknown origin. Passing proves that it never collides and that it finishes when each pair goes
/// to its first agent: a run in that order ends, and every two visits to one place are in a pair or ordered by edges.
/// </summary>
internal sealed class GraphSafety
{
    // Clocks are swept for this many agents at a time, so memory stays linear in the graph.
    private const int Lanes = 16;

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

    /// <exception cref="InputException">The graph can collide, or deadlocks in the planned order.</exception>
    public static void Check(ExecutionGraph graph)
    {
        CheckEnds(graph, "start", agent => graph.Routes.Starts[agent]);
        CheckEnds(graph, "end", graph.Routes.Goal);
        var run = new FleetRun(graph, Gates.Of(graph, usePairs: false));
        run.Run(DelayStream.ForFleet(graph.Routes.AgentCount, new() { Share = 0 }, 0), CancellationToken.None);
        new GraphSafety(graph, run.Sequence).CheckOrders();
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

    private void CheckOrders()
    {
        var demands = IndirectOrders();
        var clocks = demands.Count == 0 ? [] : new int[routes.VisitCount * (long)Lanes];
        foreach (var (block, orders) in demands)
        {
            Sweep(block * Lanes, clocks);
            foreach (var (earlier, later) in CollectionsMarshal.AsSpan(orders))
            {
                if (clocks[(later * Lanes) + (routes.AgentOf[earlier] % Lanes)] <= earlier)
                    throw Unordered(earlier, later);
            }
        }
    }

    /// <summary>The orders that are needed but not stated by an edge of their own, by block of the earlier agent.</summary>
    private SortedDictionary<int, List<(int Earlier, int Later)>> IndirectOrders()
    {
        var partners = Partners();
        var visitsTo = new Rows<int>(routes.Places.Count, rows =>
        {
            foreach (var visit in routes.Starts[..^1].Concat(sequence))
                rows.Add(routes.PlaceOf[visit], visit);
        });

        SortedDictionary<int, List<(int, int)>> demands = [];
        var settledFor = new int[routes.VisitCount];
        for (var place = 0; place < routes.Places.Count; place++)
        {
            var visits = visitsTo[place];
            for (var rank = 1; rank < visits.Length; rank++)
            {
                var later = visits[rank];
                foreach (var partner in partners[later])
                    settledFor[partner] = later + 1;
                for (var before = rank - 1; before >= 0; before--)
                {
                    var earlier = visits[before];
                    if (settledFor[earlier] == later + 1)
                        continue;
                    if (routes.AgentOf[earlier] != routes.AgentOf[later] && !sources[later].Contains(earlier + 1))
                        (demands.TryGetValue(routes.AgentOf[earlier] / Lanes, out var orders) ? orders : demands[routes.AgentOf[earlier] / Lanes] = []).Add((earlier, later));

                    // A visit with no pair follows all before it, and so passes their order on.
                    if (partners[earlier].IsEmpty)
                        break;
                }
            }
        }

        return demands;
    }

    /// <summary>For each visit, the visits to its place that may come after it although the plan has them first.</summary>
    private Rows<int> Partners() => new(routes.VisitCount, rows =>
    {
        foreach (var pair in graph.PairArray)
        {
            for (var step = 0; step < pair.Length; step++)
                rows.Add(routes.Visit(pair.Second, pair.SecondIndex + (pair.Opposite ? pair.Length - 1 - step : step)), routes.Visit(pair.First, pair.FirstIndex + step));
        }
    });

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

    private InputException Unordered(int earlier, int later) => Origin.Fault(
        graph.Origin,
        routes.AgentOf[later],
        $"the graph is unsafe: no edge or pair orders agent {routes.Names[routes.AgentOf[earlier]]} (index {routes.IndexOf(earlier)}) and " +
        $"agent {routes.Names[routes.AgentOf[later]]} (index {routes.IndexOf(later)}) at {routes.Places[routes.PlaceOf[later]]}, so they can collide");
}
