namespace DistributedMapf.Fleet.Breakdowns;

/// <summary>
/// Decides when to call a <see cref="Rescue"/>. Repairs go first, since they keep the plan good, and a rescue follows
/// once they have stopped freeing robots.
/// </summary>
internal sealed class BreakdownWatch(Dispatcher dispatcher, Map map, int[] goals)
{
    /// <summary>How many forecasts in a row may show no fewer robots held up for good.</summary>
    private const int Patience = 10;

    private Dictionary<int, StrandingCause> causes = [];
    private int fewestHeldUp = int.MaxValue;
    private int forecastsWithoutGain;

    /// <summary>Whether, at the last look, a robot still waited for one that has broken down.</summary>
    public bool IsPending { get; private set; }

    /// <summary>Looks at a new forecast. True if it has changed the routes, and so made the forecast stale.</summary>
    public bool Look(CancellationToken cancellation)
    {
        var heldUp = Enumerable.Range(0, goals.Length).Count(dispatcher.IsHeldUpForGood);
        forecastsWithoutGain = heldUp < fewestHeldUp ? 0 : forecastsWithoutGain + 1;
        fewestHeldUp = Math.Min(fewestHeldUp, heldUp);
        var isRescueDue = heldUp > 0 && forecastsWithoutGain >= Patience;
        if (isRescueDue)
            causes = Rescue.Run(dispatcher, map, goals, cancellation);
        IsPending = heldUp > 0 && !isRescueDue;
        if (!IsPending)
            fewestHeldUp = int.MaxValue;
        return isRescueDue;
    }

    /// <summary>Why a robot that has come to rest is not at its goal; null if it is.</summary>
    public StrandingCause? CauseOf(int robot)
    {
        if (dispatcher.Order.PlaceAt(robot, dispatcher.ReachedBy(robot)) == goals[robot])
            return null;
        return dispatcher.IsBroken(robot) ? StrandingCause.BrokeDown : causes[robot];
    }
}
