namespace DistributedMapf;

/// <summary>
/// Means over the runs in which robots got new routes, beside those of fixed routes under the same delays. With
/// breakdowns, all mean arrival times are of the robots that arrive under every policy.
/// </summary>
public sealed record ReplanResult
{
    /// <summary>How the simulation ended, how many runs were finished, and what the graph did in them.</summary>
    public required SimulationResult FixedRoutes { get; init; }

    /// <summary>The mean arrival time, in steps, with new routes.</summary>
    public double Replan { get; init; }

    /// <summary>
    /// The share of the time lost to delays that new routes win back, (TPG − replan) / (TPG − ideal), averaged over the
    /// runs that lost any; 0 if none did. It passes 1 where the new routes are better than the plan.
    /// </summary>
    public double ReplanImprovement { get; init; }

    /// <summary>
    /// Half the width of the 95% confidence interval of <see cref="ReplanImprovement"/>; null with fewer than two such
    /// runs.
    /// </summary>
    public double? ReplanImprovementMargin { get; init; }

    /// <summary>The mean number of steps until the last robot has stopped.</summary>
    public double Steps { get; init; }

    /// <summary>The mean number of repairs taken in a run.</summary>
    public double Repairs { get; init; }

    /// <summary>The mean number of repairs that no longer fitted when they came.</summary>
    public double RefusedRepairs { get; init; }

    /// <summary>The mean number of robots that never arrive in the planned order.</summary>
    public double TpgStranded { get; init; }

    /// <summary>The mean number of robots that never arrive when pairs go to whoever comes first.</summary>
    public double BtpgStranded { get; init; }

    /// <summary>The mean number of robots that never arrive with new routes.</summary>
    public double ReplanStranded { get; init; }

    /// <summary>The robots that never arrive with new routes, in any run. Only breakdowns leave any.</summary>
    public IReadOnlyList<StrandedRobot> Stranded { get; init; } = [];

    /// <summary>
    /// Each robot's place at each step of the first run; null unless that was asked for, the run was finished, and it
    /// has at most 10 million steps for one robot and 50 million in all.
    /// </summary>
    public Plan? Trace { get; init; }
}
