using System.CommandLine;
using System.Diagnostics;
using DistributedMapf.Client;
using DistributedMapf.Planning;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Twenty clients, each with a connection of its own, submit ten searches each at once. Every cost is checked.
/// </summary>
internal sealed class LoadBenchmark : ClusterBenchmark
{
    private const int Clients = 20;
    private const int Jobs = Clients * 10;

    private readonly Option<int> rounds = Flag.WithDefault("--rounds", "How often to submit the 200 jobs.", 40);

    public LoadBenchmark()
        : base("load", "200 small jobs from 20 clients, and the silos' memory afterwards.") => Add(rounds);

    protected override async Task RunAsync()
    {
        var problems = Enumerable.Range(0, Jobs).Select(seed => Instances.Warehouse(agents: 10, seed)).ToArray();
        var optima = Array.ConvertAll(problems, problem => Planner.Solve(problem, Instances.Optimal).Plan?.Cost);
        using var cluster = new LocalCluster();
        var (_, silos) = await StartRedisAndTwoSilosAsync(cluster);
        var clients = await Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => cluster.ConnectAsync()));

        MarkdownTable.Header("round", "jobs with the optimal cost", "seconds", "resident MB of each silo afterwards");
        MarkdownTable.Row("before", "", "", MemoryCell(silos));
        for (var round = 1; round <= ValueOf(rounds); round++)
        {
            var clock = Stopwatch.StartNew();
            var solving = problems.Select((problem, job) => SolveAsync(clients[job % Clients], problem));
            var results = await Task.WhenAll(solving);
            var optimal = results.Where((result, job) => IsOptimal(result, optima[job])).Count();
            var isShown = round == 1 || round % 5 == 0 || optimal < Jobs;
            var seconds = clock.Elapsed.TotalSeconds;
            if (isShown)
                MarkdownTable.Row($"{round}", $"{optimal} of {Jobs}", $"{seconds:0.0}", MemoryCell(silos));
        }

        await MeasureSharingAsync(clients[0]);
        await Task.WhenAll(clients.Select(client => client.DisposeAsync().AsTask()));
    }

    /// <summary>How two jobs whose leases differ in length share the workers.</summary>
    private static async Task MeasureSharingAsync(MapfClient client)
    {
        Job[] jobs =
        [
            await client.SubmitGraphAsync(CrowdedPlan()),
            await client.SubmitSolveAsync(Instances.Corridor(60), Instances.PlainSearch),
        ];
        await Eventually.TrueAsync(BothUseBothSilosAsync, () => "both jobs are at work");
        var workBefore = await WorkSoFarAsync();
        await Task.Delay(TimeSpan.FromSeconds(4));
        var workAfter = await WorkSoFarAsync();

        MarkdownTable.Header("job", "worker seconds in 4 s", "leases");
        foreach (var (job, before, after) in jobs.Zip(workBefore, workAfter))
        {
            var workerTime = after?.WorkerTime - before?.WorkerTime;
            var leases = after?.Leases.Values.Sum() - before?.Leases.Values.Sum();
            MarkdownTable.Row($"{job.Kind}", $"{workerTime?.TotalSeconds:0.0}", $"{leases}");
        }

        async Task<JobWork?[]> WorkSoFarAsync()
        {
            var statuses = await Task.WhenAll(jobs.Select(job => job.GetStatusAsync()));
            return [.. statuses.Select(status => status.Work)];
        }

        async Task<bool> BothUseBothSilosAsync()
        {
            var workOfEach = await WorkSoFarAsync();
            return workOfEach.All(work => work?.Leases.Count == 2);
        }
    }

    private static async Task<SolveResult> SolveAsync(MapfClient client, Problem problem)
    {
        var job = await client.SubmitSolveAsync(problem, Instances.Optimal);
        return await job.GetResultAsync();
    }

    private static bool IsOptimal(SolveResult result, double? optimum) =>
        result.Status == SolveStatus.Optimal && result.Plan?.Cost == optimum;

    private static string MemoryCell(Child[] silos) => string.Join(", ", silos.Select(ResidentMegabytes));

    private static long ResidentMegabytes(Child silo)
    {
        using var process = Process.GetProcessById(silo.Id);
        return process.WorkingSet64 >> 20;
    }
}
