namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Robots with seeded speeds and stalls, which repeat and delay their reports, and poll, long-poll or stream. An
/// observer that knows only their routes gives each robot its places from the moment that it hears of a clearance until
/// it has driven past them, and fails if two ever have one.
/// A robot's time is counted in calls, not by a clock: a slow one repeats its report many times before each move.
/// </summary>
internal sealed class ObservedFleet(ExecutionGraph graph, LiveExecution execution, int seed)
{
    private const int MostRepeatsPerMove = 4;
    private const int RepeatsOfAStall = 40;
    private const int MostMovesOfDelay = 6;

    /// <summary>
    /// A waiting robot also asks without news, since its last answer may have come from a replaced leader.
    /// </summary>
    private static readonly TimeSpan LongestWaitForNews = TimeSpan.FromMilliseconds(500);

    private readonly Lock gate = new();
    private readonly IReadOnlyList<Place>[] routes = [.. graph.Names.Select((_, agent) => graph.RouteOf(agent))];
    private readonly int[] at = new int[graph.Names.Count];
    private readonly int[] reported = new int[graph.Names.Count];
    private readonly int[] cleared = new int[graph.Names.Count];

    /// <summary>
    /// For each robot and index, how many clearances of the whole fleet there had been when it got that one.
    /// </summary>
    private readonly int[][] clearedAs = [.. graph.Names.Select((_, agent) => new int[graph.RouteOf(agent).Count])];
    private int clearances;

    /// <summary>Completes when an answer shows that some robot has got further, or has been cleared further.</summary>
    private TaskCompletionSource news = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private enum AskingStyle
    {
        Poll,
        LongPoll,
        Stream,
    }

    /// <summary>The share of all moves that the robots have made.</summary>
    public double Progress => at.Sum() / (double)routes.Sum(route => route.Count - 1);

    /// <summary>
    /// While this is set, the robots stop once they have made half of their moves, and only keep reporting.
    /// </summary>
    public bool StopsHalfway { get; set; }

    /// <summary>The pairs that went against the planned order.</summary>
    public int Switched =>
        graph.Pairs.Count(pair => clearedAs[pair.Second][pair.SecondIndex] < clearedAs[pair.First][pair.FirstIndex]);

    /// <summary>Ends once all have arrived and the execution says so.</summary>
    public async Task DriveAsync()
    {
        using var stop = new CancellationTokenSource(Eventually.Deadline);
        var allAtOnce = new ParallelOptions { MaxDegreeOfParallelism = routes.Length, CancellationToken = stop.Token };
        await Parallel.ForAsync(0, routes.Length, allAtOnce, DriveAsync);
        var status = await execution.GetStatusAsync();
        Assert.Equal(ExecutionState.Completed, status.State);
        Assert.Equal(routes.Select(route => route.Count - 1), status.Agents.Select(agent => agent.Reached));
    }

    private async ValueTask DriveAsync(int agent, CancellationToken cancellation)
    {
        var random = new Random((seed * 1000) + agent);
        var slowness = random.Next(MostRepeatsPerMove + 1);
        var style = (AskingStyle)(agent % 3);
        List<Task> otherCalls = style == AskingStyle.Stream ? [ListenAsync(agent, cancellation)] : [];

        // Copies of reports that the network holds back, each until the robot has got to some index.
        var lateReports = new PriorityQueue<int, int>();
        while (at[agent] < routes[agent].Count - 1)
        {
            if (random.Next(3) == 0)
                lateReports.Enqueue(at[agent], at[agent] + random.Next(MostMovesOfDelay));
            while (lateReports.TryPeek(out _, out var due) && due <= at[agent])
                otherCalls.Add(ReportAsync(agent, lateReports.Dequeue(), cancellation));

            await WaitUntilFreeToMoveAsync(agent, style, otherCalls, cancellation);

            // At times it passes a place without reporting it.
            var lastReport = at[agent];
            do
            {
                var repeats = random.Next(40) == 0 ? RepeatsOfAStall : random.Next(slowness + 1);
                for (var repeat = 0; repeat < repeats; repeat++)
                    await ReportAsync(agent, lastReport, cancellation);
                lock (gate)
                    at[agent]++;
            }
            while (IsClearedToMove(agent) && random.Next(4) == 0);
        }

        otherCalls.Add(ReportAsync(agent, at[agent], cancellation));
        while (lateReports.Count > 0)
            otherCalls.Add(ReportAsync(agent, lateReports.Dequeue(), cancellation));
        await Task.WhenAll(otherCalls);
    }

    private bool IsClearedToMove(int agent) => at[agent] < Volatile.Read(ref cleared[agent]);

    private async Task WaitUntilFreeToMoveAsync(
        int agent, AskingStyle style, List<Task> otherCalls, CancellationToken cancellation)
    {
        for (var isFirstReport = true; ; isFirstReport = false)
        {
            // This is taken before the question, so that no news can fall between the answer and the wait.
            var nextNews = Volatile.Read(ref news).Task;
            var isStopped = StopsHalfway && Progress >= 0.5;
            if (style == AskingStyle.LongPoll)
            {
                await CheckAnswerAsync(
                    agent,
                    () => execution.WaitForClearanceAsync(agent, at[agent], null, cancellation));
            }
            else if (style == AskingStyle.Poll || isFirstReport || isStopped)
            {
                await ReportAsync(agent, at[agent], cancellation);
            }

            if (IsClearedToMove(agent) && !isStopped)
                return;

            if (otherCalls.Find(call => call.IsFaulted) is { } failed)
                await failed;
            await nextNews.WaitAsync(LongestWaitForNews, cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private Task ReportAsync(int agent, int reached, CancellationToken cancellation) =>
        CheckAnswerAsync(agent, () => execution.ReportAsync(agent, reached, cancellation: cancellation));

    private async Task CheckAnswerAsync(int agent, Func<Task<Clearance>> ask)
    {
        var before = Volatile.Read(ref cleared[agent]);
        var clearance = await ask();
        Assert.True(
            clearance.Cleared >= before,
            $"agent {agent} was cleared to {before}, and then to {clearance.Cleared}");
        Observe(agent, clearance);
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
            if (clearance.Cleared <= cleared[agent] && clearance.Reached <= reported[agent])
                return;
            reported[agent] = Math.Max(reported[agent], clearance.Reached);
            while (cleared[agent] < clearance.Cleared)
            {
                var index = cleared[agent] + 1;
                AssertFree(routes[agent][index], agent);
                clearances++;
                clearedAs[agent][index] = clearances;
                cleared[agent] = index;
            }

            var waitedFor = news;
            Volatile.Write(ref news, new(TaskCreationOptions.RunContinuationsAsynchronously));
            waitedFor.SetResult();
        }
    }

    private void AssertFree(Place place, int agent)
    {
        for (var other = 0; other < routes.Length; other++)
        {
            var held = routes[other].Take(at[other]..(cleared[other] + 1));
            if (other != agent && held.Contains(place))
                Assert.Fail($"agent {agent} is cleared into {place}, which agent {other} holds");
        }
    }
}
