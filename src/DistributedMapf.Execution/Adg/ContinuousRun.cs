namespace DistributedMapf.Execution;

/// <summary>
/// The discrete-event simulation of Dunkel's section 4.2. An action starts once the actions that it depends on have
/// ended. A wait or a move takes 1 s, but a move takes 0.8 s if, as it starts, the next action is a move that is
/// already free to go. Planned waits are read from the graph's times, so one graph gives both makespans.
/// An action is named by the visit at which it ends.
/// </summary>
internal sealed class ContinuousRun
{
    private const int TicksPerSecond = 10;
    private const int TicksWithoutStopping = 8;

    private readonly RouteSet routes;
    private readonly bool withWaits;

    // By action: the actions that depend on it, and how many of those that it depends on have yet to end.
    private readonly SparseRows<int> dependents;
    private readonly int[] unmetDependencies;

    // By agent: its position, whether it is moving or waiting, and whether the planned waits before its next action
    // are over.
    private readonly int[] positionOf;
    private readonly bool[] isBusy;
    private readonly bool[] hasWaited;

    // The busy agents, by the tick at which they are done.
    private readonly PriorityQueue<int, long> endings = new();

    private ContinuousRun(ExecutionGraph graph, bool withWaits)
    {
        this.withWaits = withWaits;
        routes = graph.Routes;
        dependents = new(routes.VisitCount, rows =>
        {
            foreach (var edge in graph.EdgeArray)
                rows.Add(routes.Visit(edge.From, edge.FromIndex), routes.Visit(edge.To, edge.ToIndex));
        });
        unmetDependencies = new int[routes.VisitCount];
        foreach (var edge in graph.EdgeArray)
            unmetDependencies[routes.Visit(edge.To, edge.ToIndex)]++;
        positionOf = routes.Starts[..^1];
        isBusy = new bool[routes.AgentCount];
        hasWaited = new bool[routes.AgentCount];
    }

    /// <summary>The seconds until the last agent arrives. The graph must be acyclic.</summary>
    public static double Makespan(ExecutionGraph graph, bool withWaits) =>
        new ContinuousRun(graph, withWaits).Run() / (double)TicksPerSecond;

    private long Run()
    {
        var now = 0L;
        List<int> woken = [.. Enumerable.Range(0, routes.AgentCount)];
        while (true)
        {
            foreach (var agent in woken)
                TryStart(agent, now);
            woken.Clear();
            if (!endings.TryPeek(out _, out var nextEnding))
                return now;

            // Everything that ends at this moment ends before anything starts, so ties need no order.
            now = nextEnding;
            while (endings.TryPeek(out _, out var ending) && ending == now)
                End(endings.Dequeue(), woken);
        }
    }

    private void TryStart(int agent, long now)
    {
        var action = positionOf[agent] + 1;
        if (isBusy[agent] || action > routes.Goal(agent))
            return;
        var mustWait = MustWait(agent);
        if (!mustWait && unmetDependencies[action] > 0)
            return;
        isBusy[agent] = true;
        var ticks = mustWait ? (long)DroppedWaitsBefore(action) * TicksPerSecond : Duration(action);
        endings.Enqueue(agent, now + ticks);
    }

    private void End(int agent, List<int> woken)
    {
        isBusy[agent] = false;
        woken.Add(agent);
        if (MustWait(agent))
        {
            hasWaited[agent] = true;
            return;
        }

        hasWaited[agent] = false;
        positionOf[agent]++;
        foreach (var dependent in dependents[positionOf[agent]])
        {
            unmetDependencies[dependent]--;
            if (unmetDependencies[dependent] == 0)
                woken.Add(routes.AgentOf[dependent]);
        }
    }

    private int Duration(int action)
    {
        if (IsWait(action))
            return withWaits ? TicksPerSecond : 0;

        var goal = routes.Goal(routes.AgentOf[action]);
        var next = action + 1;
        while (!withWaits && next <= goal && IsWait(next))
            next++;
        var nextIsMove = next <= goal && !IsWait(next) && DroppedWaitsBefore(next) == 0;
        return nextIsMove && unmetDependencies[next] == 0 ? TicksWithoutStopping : TicksPerSecond;
    }

    private bool MustWait(int agent) => !hasWaited[agent] && DroppedWaitsBefore(positionOf[agent] + 1) > 0;

    /// <summary>Whether an action is a wait that the graph has kept in the route.</summary>
    private bool IsWait(int action) => routes.PlaceOf[action] == routes.PlaceOf[action - 1];

    /// <summary>How many planned waits before an action are not in the route, but are to be simulated.</summary>
    private int DroppedWaitsBefore(int action) => withWaits ? routes.TimeOf[action] - routes.TimeOf[action - 1] - 1 : 0;
}
