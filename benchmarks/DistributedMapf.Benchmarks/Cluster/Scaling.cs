using System.Diagnostics;
using DistributedMapf.Client;
using DistributedMapf.Execution;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>Measures what a coordinator spends on two silo processes, and projects from that how many workers it could feed.</summary>
internal static class Scaling
{
    private const int MeasuredWorkers = 2;
    private const int UsualBatch = 256;
    private const double LinkBytesPerSecond = 1e9 / 8;
    private static readonly TimeSpan JobTime = TimeSpan.FromSeconds(4);
    private static readonly int[] Fleets = [8, 64, 512];

    /// <summary>A plan whose BTPG takes longer than any of these benchmarks.</summary>
    public static Plan Crowd => Instances.Roaming(agents: 500, steps: 150, side: 96);

    public static async Task RunAsync(string data)
    {
        using var cluster = new LocalCluster();
        await cluster.StartRedisAsync();
        var silos = await Task.WhenAll(cluster.StartSiloAsync(0), cluster.StartSiloAsync(1));
        await using var client = await cluster.ConnectAsync();
        var plan = PlanFile.Read(Path.Combine(data, "plans", "warehouse-10-20-10-2-1-random-1-120.txt"));
        var warmUp = await client.SubmitGraphAsync(plan);
        var graph = (await warmUp.GetResultAsync()).Graph;
        var call = await CallCostAsync(warmUp, silos);

        List<Measurement> measured =
        [
            await SearchAsync("random-32-32-20", 90),
            await SearchAsync("warehouse-10-20-10-2-1", 200),
            await GraphAsync("den520d, 100 agents", PlanFile.Read(Path.Combine(data, "plans", "den520d-random-2-100.txt")), UsualBatch),
            await GraphAsync("open floor, 500 agents", Crowd, UsualBatch),
            await GraphAsync("the same, batches of 2,048", Crowd, 2048),
            await MeasureAsync("simulation, warehouse-10-20-10-2-1, 120 agents", "run", await client.SubmitSimulationAsync(graph, new() { Seeds = 1_000_000, TimeLimit = JobTime }), result => result.Seeds),
        ];

        Console.WriteLine($"One call costs the silos {call * 1e6:0} µs of processor time.\n");
        Console.WriteLine("| job | unit | units | worker µs a unit | coordinator µs a unit | bytes a unit | worker ms a lease |\n| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var job in measured)
            Console.WriteLine($"| {job.Name} | {job.Unit} | {job.Units:N0} | {job.Working * 1e6 / job.Units:N0} | {job.Coordinating * 1e6 / job.Units:0.00} | {(double)job.Work.Bytes / job.Units:0.0} | {job.Working * 1e3 / job.Leases:0.0} |");
        Console.WriteLine($"\n| job | {string.Join(" | ", Fleets.Select(workers => $"{workers} workers"))} | 90% of the best at |\n| --- |{string.Concat(Fleets.Select(_ => " --- |"))} --- |");
        foreach (var job in measured)
        {
            var curve = Enumerable.Range(0, 10_000).Select(workers => workers == 0 ? 0 : job.SpeedUp(workers, call)).ToList();
            var enough = 0.9 * curve.Max();
            var best = curve.FindIndex(speed => speed >= enough);
            Console.WriteLine($"| {job.Name} | {string.Join(" | ", Fleets.Select(workers => $"{job.SpeedUp(workers, call):0.0}"))} | {best} workers |");
        }

        async Task<Measurement> SearchAsync(string map, int agents)
        {
            var problem = ProblemFile.Read(Path.Combine(data, "maps", $"{map}.map"), Path.Combine(data, "scen", $"{map}-random-1.scen"), agents);
            return await MeasureAsync($"CBS, {map}, {agents} agents", "node", await client.SubmitSolveAsync(problem, new() { Solver = Solver.Optimal, TimeLimit = JobTime }), result => result.Expanded);
        }

        async Task<Measurement> GraphAsync(string name, Plan given, int batch) =>
            await MeasureAsync($"BTPG, {name}", "check", await client.SubmitGraphAsync(given, new() { BatchSize = batch, TimeLimit = 2 * JobTime }), result => result.Checks) with { Batch = batch };
    }

    private static async Task<Measurement> MeasureAsync<TResult>(string name, string unit, Job<TResult> job, Func<TResult, long> units) =>
        new(name, unit, units(await job.GetResultAsync()), (await job.GetStatusAsync()).Work ?? throw new InvalidOperationException("the job did no work"));

    /// <summary>The processor seconds that the silos spend on one small call. It stands for the messaging of one lease, which a job's own figures leave out.</summary>
    private static async Task<double> CallCostAsync(Job finished, Child[] silos)
    {
        const int Calls = 5000;
        await CallAsync();
        await Task.Delay(TimeSpan.FromSeconds(1));
        var before = ProcessorSeconds();
        await CallAsync();
        return (ProcessorSeconds() - before) / Calls;

        Task CallAsync() => Parallel.ForAsync(0, Calls, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (_, cancellation) => await finished.GetStatusAsync(cancellation));

        double ProcessorSeconds() => silos.Sum(silo =>
        {
            using var process = Process.GetProcessById(silo.Id);
            return process.TotalProcessorTime.TotalSeconds;
        });
    }

    private sealed record Measurement(string Name, string Unit, long Units, JobWork Work)
    {
        /// <summary>For a BTPG, the groups that are checked against one snapshot.</summary>
        public int? Batch { get; init; }

        public double Working => Work.WorkerTime.TotalSeconds;

        public double Coordinating => Work.CoordinatorTime.TotalSeconds;

        public double Leases => Work.Leases.Values.Sum();

        /// <summary>The two models of docs/benchmarks/cluster.md, against one worker with no messages.</summary>
        public double SpeedUp(int workers, double call)
        {
            if (Batch is not { } batch)
                return Working / Math.Max(Working / workers, Math.Max(Coordinating + (Leases * call), Work.Bytes / LinkBytesPerSecond));
            var used = Math.Min(workers, batch / BatchBoard.FewestChecksPerLease);
            var growth = Math.Max(1, (double)used / MeasuredWorkers);
            var leases = Math.Min(Leases * growth, Math.Max(Leases, (double)Units / BatchBoard.FewestChecksPerLease));
            return (Working + Coordinating) / ((Working / used) + Coordinating + (leases * call) + (Work.Bytes * growth / LinkBytesPerSecond));
        }
    }
}
