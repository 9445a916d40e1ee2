namespace DistributedMapf;

/// <summary>How agents keep out of each other's way at endpoints.</summary>
public enum DeliveryMethod
{
    /// <summary>
    /// Standby-based deadlock avoidance: agents share endpoints, and queue for them on standby nodes.
    /// </summary>
    Sbda,

    /// <summary>Token passing with held task endpoints: no two tasks under way still need the same endpoint.</summary>
    Hte,
}

/// <summary>
/// How to plan deliveries. Each fleet size is tried with each alpha. With <see cref="ComputeOptions.Seed"/> 0, agents
/// take the parking nodes in the site's order; any other seed shuffles them.
/// </summary>
public sealed record DeliveryOptions : ComputeOptions
{
    /// <summary>The numbers of agents to try; empty for a range from 1 to as many as can park.</summary>
    public IReadOnlyList<int> FleetSizes { get; init; } = [];

    /// <summary>The smallest fleet is chosen whose makespan is at most this share above the shortest of all.</summary>
    public double FleetTolerance { get; init; } = 0.05;

    /// <summary>Which method to use.</summary>
    public DeliveryMethod Method { get; init; }

    /// <summary>
    /// SBDA: the values to try for how far from an endpoint its standby nodes may lie; empty to take them from the
    /// site.
    /// </summary>
    public IReadOnlyList<double> Alphas { get; init; } = [8];

    /// <summary>
    /// SBDA: within this distance of an open endpoint, an agent need not give way to those that queue for it.
    /// </summary>
    public double Beta { get; init; } = 20;

    /// <summary>SBDA: a standby node can be reserved once all others will have passed it within this time.</summary>
    public double Delta { get; init; } = 100;

    /// <summary>
    /// SBDA's first condition on a task: parked agents take none while an agent waits far from its endpoint.
    /// </summary>
    public bool CrowdingCheck { get; init; } = true;

    /// <summary>The second: its pickup is open, or has a standby node that can be reserved.</summary>
    public bool PickupCheck { get; init; } = true;

    /// <summary>The third: its delivery has a standby node left for each agent that is bound for it.</summary>
    public bool DeliveryCheck { get; init; } = true;

    /// <summary>How long actions take.</summary>
    public Durations Durations { get; init; } = new();

    /// <summary>The least time from one agent leaving a node to the next arriving there.</summary>
    public double Clearance { get; init; } = 1;

    /// <summary>
    /// For benchmarks of HTE: a pickup stays held until its task is delivered, as the paper's words can be read, rather
    /// than until it is loaded.
    /// </summary>
    internal bool HoldsPickupToTheEnd { get; init; }

    internal override void Check()
    {
        base.Check();
        CheckDefined(Method);
        Durations.Check();
        Durations.CheckTime("clearance", Clearance, mayBeZero: false);
        CheckRange("beta", Beta, DeliveryLimits.Time);
        CheckRange("delta", Delta, DeliveryLimits.Time);
        CheckRange("the fleet tolerance", FleetTolerance, 1);
        foreach (var alpha in Alphas)
            CheckRange("alpha", alpha, DeliveryLimits.Time);
        foreach (var size in FleetSizes)
        {
            if (size is < 1 or > DeliveryLimits.Agents)
                throw new InputException($"the number of agents must be 1 to {DeliveryLimits.Agents}, not {size}");
        }

        if (Math.Max(FleetSizes.Count, 1L) * Math.Max(Alphas.Count, 1) > DeliveryLimits.Trials)
        {
            throw new InputException(
                $"the fleet sizes and alphas make more than the limit of {DeliveryLimits.Trials} trials");
        }
    }

    /// <summary>Everything that can be refused before planning.</summary>
    /// <exception cref="InputException">
    /// An option is out of range, or the site is not well formed for these fleets.
    /// </exception>
    internal void Check(Site site)
    {
        Check();
        var agents = FleetSizes.DefaultIfEmpty(1).Max();
        if (agents > site.Parking.Length)
        {
            throw site.Fault(
                $"each agent needs a parking node, but the site has {site.Parking.Length} for a fleet of {agents}; "
                + $"add nodes with the role \"parking\" or use fewer agents");
        }

        WellFormed.MainFloor(site);
        if (site.Edges.Sum(site.LengthOf) * Durations.Move > DeliveryLimits.Time)
        {
            throw site.Fault(
                $"driving along every edge would take longer than the limit of {DeliveryLimits.Time}; "
                + $"use a larger unit of time");
        }
    }

    private static void CheckRange(string what, double value, double most)
    {
        if (!(value >= 0 && value <= most))
            throw new InputException(FormattableString.Invariant($"{what} must be 0 to {most}, not {value}"));
    }
}
