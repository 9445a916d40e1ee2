using System.Collections.Concurrent;
using DistributedMapf.Execution;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Seeded histories of the real leader, ledger and interlocking, in which every message and every write may go wrong.
/// </summary>
public sealed class HistoryTests
{
    private const int Histories = 2000;

    private static readonly ExecutionGraph[] Graphs = [SmallGraph.Graph, .. Enumerable.Range(1, 30).Select(Crowded)];

    [Theory]
    [InlineData(Faults.None)]
    [InlineData(Faults.Takeovers)]
    [InlineData(Faults.Takeovers | Faults.TwoLeaders)]
    [InlineData(Faults.Takeovers | Faults.TwoLeaders | Faults.Rollbacks)]
    public void No_two_robots_hold_one_place_and_all_arrive_unless_the_store_went_backwards(Faults faults)
    {
        var counts = new ConcurrentDictionary<string, int>();
        Parallel.For(0, Histories, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            var history = new History(Graphs[seed % Graphs.Length], faults, seed);
            if (Record.Exception(history.Run) is { } failure)
                Assert.Fail($"seed {seed}: {failure}\n{history.Events}");
            foreach (var (hazard, count) in history.Counts)
                counts.AddOrUpdate(hazard, count, (_, sum) => sum + count);
        });

        // The histories prove little unless each hazard really occurs in many of them.
        List<string> hazards =
        [
            "overrun refused",
            "overrun handed over",
            "overrun cleared",
            "report unconfirmed",
            "write landed but failed",
            "write landed late",
            "completed",
        ];
        if (faults.HasFlag(Faults.Takeovers))
            hazards.Add("takeover");
        if (faults.HasFlag(Faults.Rollbacks))
            hazards.Add("halted");
        Assert.All(hazards, hazard => Assert.InRange(counts.GetValueOrDefault(hazard), Histories / 20, int.MaxValue));
    }

    private static ExecutionGraph Crowded(int seed)
    {
        var plan = Instances.Roaming(agents: 2 + (seed % 4), steps: 12, side: 4, seed);
        return GraphBuilder.Build(
            plan,
            new()
            {
                Kind =
                seed % 5 == 0 ? GraphKind.Tpg : GraphKind.Btpg,
                KeepHarmfulPairs = true,
                Workers = 1
            }).Graph;
    }
}

/// <summary>
/// What goes wrong besides lost, late and repeated messages, overruns, and writes that fail, hang or land late.
/// </summary>
[Flags]
public enum Faults
{
    None = 0,
    Takeovers = 1,

    /// <summary>A leader that has been replaced goes on answering.</summary>
    TwoLeaders = 2,
    Rollbacks = 4,
}
