namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Robots with seeded speeds and stalls, which repeat and delay their reports, and poll, long-poll or stream. An observer
/// that knows only their routes gives each robot its places from the moment that it hears of a clearance until it has
/// driven past them, and fails if two ever have one.
/// </summary>
internal sealed class ObservedFleet(ExecutionGraph graph, LiveExecution execution, int seed)
{
    private readonly Lock gate = new();
    private readonly IReadOnlyList<Place>[] routes = [.. graph.Names.Select((_, agent) => graph.RouteOf(agent))];
    private readonly int[] at = new int[graph.Names.Count];
    private readonly int[] cleared = new int[graph.Names.Count];
    private readonly int[][] clearedAs = [.. graph.Names.Select((_, agent) => new int[graph.RouteOf(agent).Count])];
    private int clearances;

    /// <summary>The share of all moves that the robots have made.</summary>
    public double Progress => at.Sum() / (double)routes.Sum(route => route.Count - 1);

    /// <summary>The pairs that went against the planned order.</summary>
    public int Switched => graph.Pairs.Count(pair => clearedAs[pair.Second][pair.SecondIndex] < clearedAs[pair.First][pair.FirstIndex]);

    /// <summary>Ends once all have arrived and the execution says so.</summary>
    public async Task DriveAsync()
    {
        using var stop = new CancellationTokenSource(Eventually.Deadline);
        await Parallel.ForAsync(0, routes.Length, new ParallelOptions { MaxDegreeOfParallelism = routes.Length, CancellationToken = stop.Token }, DriveAsync);
        var status = await execution.GetStatusAsync();
        Assert.Equal(ExecutionState.Completed, status.State);
        Assert.Equal(routes.Select(route => route.Count - 1), status.Agents.Select(agent => agent.Reached));
    }

    private async ValueTask DriveAsync(int agent, CancellationToken cancellation)
    {
        var random = new Random((seed * 1000) + agent);
        var (pace, manner) = (random.Next(1, 12), agent % 3);
        List<Task> beside = manner == 2 ? [ListenAsync(agent, cancellation)] : [];
        while (at[agent] < routes[agent].Count - 1)
        {
            if (random.Next(3) == 0)
                beside.Add(ReportLateAsync(agent, at[agent], random.Next(60), cancellation));
            await ReportAsync(agent, manner == 1, cancellation);
            while (Volatile.Read(ref cleared[agent]) == at[agent])
            {
                await (beside.Find(task => task.IsFaulted) ?? Task.Delay(10, cancellation));
                if (manner != 2)
                    await ReportAsync(agent, manner == 1, cancellation);
            }

            // At times it passes a place without reporting it.
            do
            {
                await Task.Delay(random.Next(40) == 0 ? 150 : random.Next(pace + 1), cancellation);
                lock (gate)
                    at[agent]++;
            }
            while (at[agent] < Volatile.Read(ref cleared[agent]) && random.Next(4) == 0);
        }

        await Task.WhenAll([ReportAsync(agent, false, cancellation), .. beside]);
    }

    private async Task ReportAsync(int agent, bool waits, CancellationToken cancellation)
    {
        var before = Volatile.Read(ref cleared[agent]);
        var clearance = await (waits ? execution.WaitForClearanceAsync(agent, at[agent], cancellation: cancellation) : execution.ReportAsync(agent, at[agent], cancellation: cancellation));
        Assert.True(clearance.Cleared >= before, $"agent {agent} was cleared to {before}, and then to {clearance.Cleared}");
        Observe(agent, clearance);
    }

    private async Task ReportLateAsync(int agent, int reached, int milliseconds, CancellationToken cancellation)
    {
        await Task.Delay(milliseconds, cancellation);
        Observe(agent, await execution.ReportAsync(agent, reached, cancellation: cancellation));
    }

    private async Task ListenAsync(int agent, CancellationToken cancellation)
    {
        await foreach (var clearance in execution.WatchClearancesAsync(agent, cancellation))
            Observe(agent, clearance);
    }

    private void Observe(int agent, Clearance clearance)
    {
        lock (gate)
        {
            for (; cleared[agent] < clearance.Cleared; clearedAs[agent][++cleared[agent]] = ++clearances)
            {
                var place = routes[agent][cleared[agent] + 1];
                var holders = Enumerable.Range(0, routes.Length).Where(other => other != agent && routes[other].Take(at[other]..(cleared[other] + 1)).Contains(place));
                Assert.True(!holders.Any(), $"agent {agent} is cleared into {place}, which agent {holders.FirstOrDefault()} holds");
            }
        }
    }
}
