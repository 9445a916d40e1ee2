namespace DistributedMapf.Delivery;

/// <summary>
/// The paper's Algorithm 1: of the released tasks that meet the method's conditions, take one whose pickup is nearest,
/// going round the nodes where routes end. Of those, take the one that has waited longest.
/// </summary>
internal sealed class TaskSelection(DeliveryModel model, TokenView view)
{
    private readonly TaskIndex tasks = model.Tasks;
    private readonly DeliveryOptions options = model.Options;

    /// <summary>For each pickup that has a task to offer, the oldest such task.</summary>
    private readonly Dictionary<int, int> offers = [];

    /// <summary>A task for the holder, which has none and is on that node; or <see cref="TaskIndex.None"/>.</summary>
    public int Select(int position)
    {
        var token = view.Token;
        var checksCrowding = options is { Method: DeliveryMethod.Sbda, CrowdingCheck: true };
        if (checksCrowding && token.CrowdedCount > 0 && position == model.ParkingNodes[token.Holder])
            return TaskIndex.None;
        offers.Clear();
        var lastOffer = TaskIndex.None;
        foreach (var flows in tasks.FlowsByPickup)
        {
            var task = OldestOf(token, flows);
            if (task == TaskIndex.None || !AdmitsPickup(token, tasks.Pickups[task]))
                continue;
            offers[tasks.Pickups[task]] = task;
            lastOffer = task;
        }

        return offers.Count > 1 ? NearestOffer(token, position) : lastOffer;
    }

    private int OldestOf(Token token, int[] flows)
    {
        var oldest = TaskIndex.None;
        foreach (var flow in flows)
        {
            var task = token.NextTaskOf(flow);
            if (task == TaskIndex.None)
                continue;
            if (tasks.Releases[task] > token.Now)
                view.WakeBy(tasks.Releases[task]);
            else if (tasks.IsOlder(task, oldest) && AdmitsDelivery(token, tasks.Deliveries[task]))
                oldest = task;
        }

        return oldest;
    }

    private bool AdmitsPickup(Token token, int pickup)
    {
        if (options.Method == DeliveryMethod.Hte)
            return DemandOfOthers(token, pickup) == 0;
        return !options.PickupCheck || token.IsOpen(pickup) || view.BestStandbyFor(pickup) is not null;
    }

    private bool AdmitsDelivery(Token token, int delivery)
    {
        var demand = DemandOfOthers(token, delivery);
        if (options.Method == DeliveryMethod.Hte)
            return demand == 0;
        if (demand == 0 || !options.DeliveryCheck)
            return true;
        var isPotential = view.IsPotential;
        var standbyNodes = 0;
        foreach (var node in view.ZoneOf(delivery))
            standbyNodes += isPotential[node] ? 1 : 0;
        return demand <= standbyNodes;
    }

    /// <summary>The token still counts the task whose unload the holder has just begun, so that is taken off.</summary>
    private int DemandOfOthers(Token token, int endpoint)
    {
        var demand = token.DemandFor(endpoint);
        var own = token.HolderRecord.Assignment.Task;
        if (own == TaskIndex.None)
            return demand;
        if (tasks.Deliveries[own] == endpoint)
            demand--;
        if (options.HoldsPickupToTheEnd && tasks.Pickups[own] == endpoint)
            demand--;
        return demand;
    }

    /// <summary>
    /// None if the holder is walled in for now, which can happen only on its way to its parking node.
    /// </summary>
    private int NearestOffer(Token token, int position)
    {
        var best = TaskIndex.None;
        var bestDistance = long.MaxValue;
        var search = view.SearchFrom(position);
        while (search.TryNext(out var node, out var distance) && distance <= bestDistance)
        {
            if (node != position && token.IsRouteEnd(node))
                search.BlockLast();
            if (offers.TryGetValue(node, out var task) && tasks.IsOlder(task, best))
            {
                best = task;
                bestDistance = distance;
            }
        }

        return best;
    }
}
