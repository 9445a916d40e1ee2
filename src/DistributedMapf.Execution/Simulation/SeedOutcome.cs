using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>The sums of arrival times under one seed's delays.</summary>
/// <param name="Tpg">In the planned order.</param>
/// <param name="Btpg">When each pair goes to whichever agent comes first.</param>
/// <param name="Ideal">If each agent kept its planned waits and lost only its own delays.</param>
/// <param name="UsedPairs">How many pairs were taken against the planned order.</param>
internal readonly record struct SeedOutcome(long Tpg, long Btpg, long Ideal, int UsedPairs)
{
    // The 97.5th percentile of Student's t for 1 to 10 degrees of freedom; beyond them a series is exact to 0.001.
    private static readonly double[] SmallSampleT =
    [
        12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228,
    ];

    public static SeedOutcome Read(BinaryReader reader) =>
        new(Tpg: reader.ReadLong(), Btpg: reader.ReadLong(), Ideal: reader.ReadLong(), UsedPairs: reader.ReadInt());

    public static SimulationResult Summarize(IReadOnlyCollection<SeedOutcome> outcomes, ExecutionGraph graph)
    {
        var isAdg = graph.Kind == GraphKind.Adg;
        return Summarize(outcomes, graph.Routes.AgentCount) with
        {
            MakespanWithWaits = isAdg ? ContinuousRun.Makespan(graph, withWaits: true) : null,
            MakespanWithoutWaits = isAdg ? ContinuousRun.Makespan(graph, withWaits: false) : null,
        };
    }

    public static SimulationResult Summarize(IReadOnlyCollection<SeedOutcome> outcomes, int agents)
    {
        if (outcomes.Count == 0)
            return new();

        double[] shares = [.. outcomes.Select(run => run.ShareWonBackBy(run.Btpg)).OfType<double>()];
        return new()
        {
            Seeds = outcomes.Count,
            Tpg = outcomes.Average(run => (double)run.Tpg) / agents,
            Btpg = outcomes.Average(run => (double)run.Btpg) / agents,
            Ideal = outcomes.Average(run => (double)run.Ideal) / agents,
            UsedPairs = outcomes.Average(run => run.UsedPairs),
            Improvement = shares.Length == 0 ? 0 : shares.Average(),
            ImprovementMargin = Margin(shares),
        };
    }

    /// <summary>Half the width of the 95% confidence interval of the samples' mean.</summary>
    public static double? Margin(double[] samples)
    {
        if (samples.Length < 2)
            return null;
        var mean = samples.Average();
        var freedom = samples.Length - 1;
        var variance = samples.Sum(sample => (sample - mean) * (sample - mean)) / freedom;
        return StudentT(freedom) * Math.Sqrt(variance / samples.Length);
    }

    /// <summary>
    /// The BTPG-max paper's measure: of the time that the planned order lost, the share that a policy with that sum of
    /// arrival times wins back. Null if none was lost.
    /// </summary>
    public double? ShareWonBackBy(long sum) => Tpg > Ideal ? (Tpg - sum) / (double)(Tpg - Ideal) : null;

    public void Write(BinaryWriter writer)
    {
        writer.WriteNumber(Tpg);
        writer.WriteNumber(Btpg);
        writer.WriteNumber(Ideal);
        writer.WriteNumber(UsedPairs);
    }

    private static double StudentT(int degreesOfFreedom)
    {
        if (degreesOfFreedom <= SmallSampleT.Length)
            return SmallSampleT[degreesOfFreedom - 1];
        double n = degreesOfFreedom;
        return 1.959964 + (2.372272 / n) + (2.822499 / (n * n)) + (2.555850 / (n * n * n));
    }
}
