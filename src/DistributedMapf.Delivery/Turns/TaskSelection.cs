namespace DistributedMapf.Delivery;

/// <summary>
/// The paper's Algorithm 1: of the released tasks that meet the method's conditions, one whose pickup is nearest, going
/// round the standby nodes in use. Of those, it takes the one that has waited longest.
/// </summary>
internal sealed class TaskSelection(Scene scene, Outlook outlook)
{
    private readonly TaskBook tasks = scene.Tasks;
    private readonly DeliveryOptions options = scene.Options;
    private readonly Dictionary<int, int> offers = [];

    /// <summary>The task for the bearer, which has none and is on a node; or -1.</summary>
    public int Select(int node)
    {
        var token = outlook.Token;
        if (options is { Method: DeliveryMethod.Sbda, CrowdingCheck: true } && token.Crowded > 0 && node == scene.Homes[token.Bearer])
            return -1;
        offers.Clear();
        var any = -1;
        foreach (var lanes in tasks.LanesByPickup)
        {
            if (OldestOf(token, lanes) is >= 0 and var task && AdmitsPickup(token, tasks.Pickups[task]))
                any = offers[tasks.Pickups[task]] = task;
        }

        return offers.Count > 1 ? Nearest(token, node) : any;
    }

    private int OldestOf(Token token, int[] lanes)
    {
        var oldest = -1;
        foreach (var lane in lanes)
        {
            var task = token.HeadOf(lane);
            if (task < 0)
                continue;
            if (tasks.Releases[task] > token.Now)
                outlook.LookAgainAt(tasks.Releases[task]);
            else if (tasks.IsBefore(task, oldest) && AdmitsDelivery(token, tasks.Deliveries[task]))
                oldest = task;
        }

        return oldest;
    }

    private bool AdmitsPickup(Token token, int pickup) => options.Method == DeliveryMethod.Hte
        ? DemandOfOthers(token, pickup) == 0
        : !options.PickupCheck || token.IsOpen(pickup) || outlook.BestStandbyFor(pickup) >= 0;

    private bool AdmitsDelivery(Token token, int delivery)
    {
        var demand = DemandOfOthers(token, delivery);
        if (options.Method == DeliveryMethod.Hte)
            return demand == 0;
        if (demand == 0 || !options.DeliveryCheck)
            return true;
        var potential = outlook.Potential;
        foreach (var node in outlook.Zones.Of(delivery))
            demand -= potential[node] ? 1 : 0;
        return demand <= 0;
    }

    /// <summary>The token still counts the task whose unload the bearer has just begun.</summary>
    private int DemandOfOthers(Token token, int endpoint)
    {
        var (demand, own) = (token.DemandFor(endpoint), token.Agents[token.Bearer].Duty.Task);
        return own < 0 ? demand : demand - (tasks.Deliveries[own] == endpoint ? 1 : 0) - (options.HoldsPickupToTheEnd && tasks.Pickups[own] == endpoint ? 1 : 0);
    }

    /// <summary>-1 if the bearer is walled in for now, which can befall it only on its way home.</summary>
    private int Nearest(Token token, int from)
    {
        var (best, least) = (-1, Ticks.Forever);
        for (outlook.Walker.Start([from], token); outlook.Walker.Next(out var node, out var distance) && distance <= least;)
        {
            if (offers.TryGetValue(node, out var task) && tasks.IsBefore(task, best))
                (best, least) = (task, distance);
        }

        return best;
    }
}
