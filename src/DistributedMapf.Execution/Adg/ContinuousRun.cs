namespace DistributedMapf.Execution;

/// <summary>
/// The discrete-event simulation of Dunkel's section 4.2. An action starts once the actions that it depends on have
/// ended. A wait or a move takes 1 s, but a move takes 0.8 s if, as it starts, the next action is a move that is
/// already free to go. Planned waits are read from the graph's times, so one graph gives both makespans.
/// </summary>
internal sealed class ContinuousRun
{
    private const int TicksPerSecond = 10;
    private const int RollingTicks = 8;

    private readonly RouteSet routes;
    private readonly bool withWaits;
    private readonly Rows<int> dependents;
    private readonly int[] unmet;
    private readonly int[] at;
    private readonly bool[] busy;
    private readonly bool[] waited;
    private readonly PriorityQueue<int, long> endings = new();

    private ContinuousRun(ExecutionGraph graph, bool withWaits)
    {
        (routes, this.withWaits) = (graph.Routes, withWaits);
        dependents = new(routes.VisitCount, rows =>
        {
            foreach (var edge in graph.EdgeArray)
                rows.Add(routes.Visit(edge.From, edge.FromIndex), routes.Visit(edge.To, edge.ToIndex));
        });
        unmet = new int[routes.VisitCount];
        foreach (var edge in graph.EdgeArray)
            unmet[routes.Visit(edge.To, edge.ToIndex)]++;
        at = routes.Starts[..^1];
        (busy, waited) = (new bool[at.Length], new bool[at.Length]);
    }

    /// <summary>The seconds until the last agent arrives. The graph must be acyclic.</summary>
    public static double Makespan(ExecutionGraph graph, bool withWaits) => new ContinuousRun(graph, withWaits).Run() / (double)TicksPerSecond;

    private long Run()
    {
        var now = 0L;
        List<int> woken = [.. Enumerable.Range(0, at.Length)];
        while (true)
        {
            foreach (var agent in woken)
                TryStart(agent, now);
            woken.Clear();
            if (!endings.TryPeek(out _, out var next))
                return now;

            // Everything that ends at this moment ends before anything starts, so ties need no order.
            for (now = next; endings.TryPeek(out var agent, out next) && next == now; endings.Dequeue())
                End(agent, woken);
        }
    }

    private void TryStart(int agent, long now)
    {
        var next = at[agent] + 1;
        if (busy[agent] || next > routes.Goal(agent))
            return;
        var waiting = WaitsBefore(next) > 0 && !waited[agent];
        if (!waiting && unmet[next] > 0)
            return;
        busy[agent] = true;
        endings.Enqueue(agent, now + (waiting ? (long)WaitsBefore(next) * TicksPerSecond : Duration(next)));
    }

    private void End(int agent, List<int> woken)
    {
        busy[agent] = false;
        woken.Add(agent);
        waited[agent] = !waited[agent] && WaitsBefore(at[agent] + 1) > 0;
        if (waited[agent])
            return;
        foreach (var dependent in dependents[++at[agent]])
        {
            if (--unmet[dependent] == 0)
                woken.Add(routes.AgentOf[dependent]);
        }
    }

    private int Duration(int action)
    {
        if (IsWait(action))
            return withWaits ? TicksPerSecond : 0;
        var (next, goal) = (action + 1, routes.Goal(routes.AgentOf[action]));
        while (!withWaits && next <= goal && IsWait(next))
            next++;
        return next <= goal && !IsWait(next) && WaitsBefore(next) == 0 && unmet[next] == 0 ? RollingTicks : TicksPerSecond;
    }

    private bool IsWait(int action) => routes.PlaceOf[action] == routes.PlaceOf[action - 1];

    private int WaitsBefore(int action) => withWaits ? routes.TimeOf[action] - routes.TimeOf[action - 1] - 1 : 0;
}
