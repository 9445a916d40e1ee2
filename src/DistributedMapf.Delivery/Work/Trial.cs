namespace DistributedMapf.Delivery;

/// <summary>A fleet size and an alpha to try. HTE has no alpha.</summary>
internal readonly record struct Trial(int Agents, double? Alpha)
{
    public Token Start(DeliveryModel model) => Token.Start(model, Agents, SiteGraph.Scale.ToTicks(Alpha ?? 0));

    /// <exception cref="InputException">The run stopped at a limit.</exception>
    public DeliveryTrial Describe(DeliveryModel model, TrialTotals totals)
    {
        if (totals.BreaksLimit)
        {
            throw new InputException(
                $"the schedule would pass the limit of {DeliveryLimits.Actions} actions or the time "
                + $"{DeliveryLimits.Time}; plan fewer tasks at once, or use a larger unit of time");
        }

        if (totals.Delivered != model.Tasks.Count)
        {
            throw new InvalidOperationException(
                $"the agents stopped after {totals.Delivered} of {model.Tasks.Count} tasks");
        }

        var tasks = Math.Max(1, totals.Delivered);
        return new()
        {
            Agents = Agents,
            Alpha = Alpha,
            Makespan = SiteGraph.Scale.ToUnits(totals.Makespan),
            TaskTime = totals.TaskTime / tasks,
            ServiceTime = totals.ServiceTime / tasks,
        };
    }
}
