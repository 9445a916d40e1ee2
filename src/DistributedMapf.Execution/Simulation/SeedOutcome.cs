using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>The sums of arrival times under one seed's delays.</summary>
internal readonly record struct SeedOutcome(long Tpg, long Btpg, long Ideal, int UsedPairs)
{
    // The 97.5th percentile of Student's t for 1 to 10 degrees of freedom; beyond them a series is exact to 0.001.
    private static readonly double[] SmallSampleT = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

    public static SeedOutcome Read(BinaryReader reader) => new(reader.ReadLong(), reader.ReadLong(), reader.ReadLong(), reader.ReadInt());

    public static SimulationResult Summarize(IReadOnlyCollection<SeedOutcome> outcomes, int agents)
    {
        if (outcomes.Count == 0)
            return new();
        var shares = outcomes.Where(run => run.Tpg > run.Ideal).Select(run => (run.Tpg - run.Btpg) / (double)(run.Tpg - run.Ideal)).ToArray();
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
        var (mean, freedom) = (samples.Average(), samples.Length - 1.0);
        var t = freedom <= SmallSampleT.Length
            ? SmallSampleT[samples.Length - 2]
            : 1.959964 + (2.372272 / freedom) + (2.822499 / (freedom * freedom)) + (2.555850 / (freedom * freedom * freedom));
        return t * Math.Sqrt(samples.Sum(sample => (sample - mean) * (sample - mean)) / freedom / samples.Length);
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteNumber(Tpg);
        writer.WriteNumber(Btpg);
        writer.WriteNumber(Ideal);
        writer.WriteNumber(UsedPairs);
    }
}
