namespace DistributedMapf;

/// <summary>Means over the simulated runs. Every policy meets the same delays.</summary>
public sealed record SimulationResult
{
    /// <summary>How the simulation ended.</summary>
    public RunStatus Status { get; init; }

    /// <summary>The runs finished. If it was stopped before the first, this is 0, and so are the means.</summary>
    public int Seeds { get; init; }

    /// <summary>The mean arrival time, in steps, when agents keep the planned order everywhere.</summary>
    public double Tpg { get; init; }

    /// <summary>The mean arrival time when pairs go to whoever comes first.</summary>
    public double Btpg { get; init; }

    /// <summary>The mean arrival time if each agent lost only its own delays.</summary>
    public double Ideal { get; init; }

    /// <summary>
    /// The share of the time lost to delays that the pairs win back, (TPG − BTPG) / (TPG − ideal), averaged over the
    /// runs that lost any; 0 if none did.
    /// </summary>
    public double Improvement { get; init; }

    /// <summary>
    /// Half the width of the 95% confidence interval of <see cref="Improvement"/>; null with fewer than two such runs.
    /// </summary>
    public double? ImprovementMargin { get; init; }

    /// <summary>The mean number of pairs taken against the planned order.</summary>
    public double UsedPairs { get; init; }

    /// <summary>
    /// ADG: the seconds until the last agent arrives, with no delays, when each planned wait is carried out. A wait or
    /// a move takes 1 s, and a move 0.8 s when another follows at once.
    /// </summary>
    public double? MakespanWithWaits { get; init; }

    /// <summary>ADG: the same, when agents wait only for each other.</summary>
    public double? MakespanWithoutWaits { get; init; }

    /// <summary>The running time.</summary>
    public TimeSpan Elapsed { get; init; }
}
