// Plans a fleet on a cluster, turns the plan into an execution graph, measures it under delays, and drives robots along
// it.
using DistributedMapf;
using DistributedMapf.Client;

if (args is not [var redis, var map, var scenario])
{
    Console.Error.WriteLine("usage: ClientSample REDIS_HOST:PORT MAP SCENARIO");
    return 2;
}

try
{
    var problem = ProblemFile.Read(map, scenario, rules: new(Rotations: Rotations.Forbid));
    await using var client = await MapfClient.ConnectAsync(new() { Redis = redis });

    var planning = await client.SubmitSolveAsync(
        problem,
        new() { Solver = Solver.Optimal, TimeLimit = TimeSpan.FromMinutes(1) });
    await foreach (var status in planning.WatchAsync())
        Console.WriteLine($"job {status.Id}: {status.State}, lower bound {status.Progress?.LowerBound ?? 0}");

    // Any process that knows the id can fetch the result, until the job expires.
    var attached = await client.AttachAsync(planning.Id);
    var solved = await attached.As<SolveResult>().GetResultAsync();
    if (solved.Plan is null)
    {
        Console.Error.WriteLine($"no plan: {solved.Reason}");
        return 3;
    }

    // With a key, submitting again gives the same job rather than a second one.
    var building = await client.SubmitGraphAsync(solved.Plan, key: $"graph of {planning.Id}");
    var graph = (await building.GetResultAsync()).Graph;
    var simulating = await client.SubmitSimulationAsync(graph);
    var delays = await simulating.GetResultAsync();

    Console.WriteLine(
        $"{solved.Status} plan of cost {solved.Plan.Cost}; {graph.Pairs.Count} pairs win back {delays.Improvement:P0} "
        + $"of the time lost to delays");

    var execution = await client.StartExecutionAsync(graph);
    var drives = Enumerable.Range(0, graph.Names.Count).Select(robot => DriveAsync(execution, robot));

    // Each drive is awaited as it ends, so that a robot's failure shows while the others still wait for it.
    await foreach (var drive in Task.WhenEach(drives))
        await drive;
    var ended = await execution.GetStatusAsync();
    Console.WriteLine($"{ended.Arrived} robots arrived");
    return 0;
}
catch (Exception exception) when (exception is InputException or ClusterException or InvalidOperationException)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}

static async Task DriveAsync(LiveExecution execution, int robot)
{
    var at = 0;
    var epoch = 0;
    while (true)
    {
        var clearance = await execution.WithEpoch(epoch).WaitForClearanceAsync(robot, at);

        // The places before the reached index are no longer kept free, so a robot that stands on one must not move.
        if (clearance.Reached > at)
        {
            throw new InvalidOperationException(
                $"robot {robot} stands at index {at}, but is taken to be at {clearance.Reached}; it stops");
        }

        if (clearance.Reached == clearance.Goal || clearance.Hold == Hold.Cancelled)
            return;
        epoch = clearance.Epoch;

        // A real robot drives on to the cleared index of its route here, and reports on the way.
        await Task.Delay(10);
        at = Math.Max(at, clearance.Cleared);
    }
}
