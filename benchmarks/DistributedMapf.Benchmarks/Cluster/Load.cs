using System.Diagnostics;
using DistributedMapf.Client;
using DistributedMapf.Planning;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>Twenty clients, each with a connection of its own, submit ten searches each at once. Every cost is checked.</summary>
internal static class Load
{
    private const int Clients = 20;
    private const int JobsEach = 10;

    public static async Task RunAsync(int rounds)
    {
        var problems = Enumerable.Range(0, Clients * JobsEach).Select(seed => Instances.Warehouse(agents: 10, seed)).ToArray();
        var costs = Array.ConvertAll(problems, problem => Planner.Solve(problem, Instances.Optimal).Plan?.Cost);
        using var cluster = new LocalCluster();
        await cluster.StartRedisAsync();
        var silos = await Task.WhenAll(cluster.StartSiloAsync(0), cluster.StartSiloAsync(1));
        var clients = await Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => cluster.ConnectAsync()));
        Console.WriteLine("| round | jobs with the optimal cost | seconds | resident MB of each silo afterwards |\n| --- | --- | --- | --- |");
        Console.WriteLine($"| before | | | {Memory(silos)} |");
        for (var round = 1; round <= rounds; round++)
        {
            var clock = Stopwatch.StartNew();
            var results = await Task.WhenAll(problems.Select((problem, job) => SolveAsync(clients[job % Clients], problem)));
            var right = results.Where((result, job) => result.Status == SolveStatus.Optimal && result.Plan?.Cost == costs[job]).Count();
            if (round == 1 || round % 5 == 0 || right < problems.Length)
                Console.WriteLine($"| {round} | {right} of {problems.Length} | {clock.Elapsed.TotalSeconds:0.0} | {Memory(silos)} |");
        }

        await ShareAsync(clients[0]);
        await Task.WhenAll(clients.Select(client => client.DisposeAsync().AsTask()));
    }

    /// <summary>Two jobs whose leases differ in length run side by side.</summary>
    private static async Task ShareAsync(MapfClient client)
    {
        Job[] jobs = [await client.SubmitGraphAsync(Scaling.Crowd), await client.SubmitSolveAsync(Instances.Corridor(60), Instances.PlainSearch)];
        await Eventually.TrueAsync(async () => (await WorkAsync()).All(work => work?.Leases.Count == 2), () => "both jobs are at work");
        var before = await WorkAsync();
        await Task.Delay(TimeSpan.FromSeconds(4));
        var used = before.Zip(await WorkAsync(), (first, last) => (Time: last?.WorkerTime - first?.WorkerTime, Leases: last?.Leases.Values.Sum() - first?.Leases.Values.Sum()));
        Console.WriteLine("\n| job | worker seconds in 4 s | leases |\n| --- | --- | --- |");
        foreach (var (job, (time, leases)) in jobs.Zip(used))
            Console.WriteLine($"| {job.Kind} | {time?.TotalSeconds:0.0} | {leases} |");

        async Task<JobWork?[]> WorkAsync() => [.. (await Task.WhenAll(jobs.Select(job => job.GetStatusAsync()))).Select(status => status.Work)];
    }

    private static async Task<SolveResult> SolveAsync(MapfClient client, Problem problem) => await (await client.SubmitSolveAsync(problem, Instances.Optimal)).GetResultAsync();

    private static string Memory(Child[] silos) => string.Join(", ", silos.Select(silo =>
    {
        using var process = Process.GetProcessById(silo.Id);
        return process.WorkingSet64 >> 20;
    }));
}
