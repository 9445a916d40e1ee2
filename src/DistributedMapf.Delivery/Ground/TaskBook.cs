namespace DistributedMapf.Delivery;

/// <summary>
/// The tasks, in numbers. Those with the same pickup and delivery form a lane and are taken in the order of their
/// release, so a count for each lane says which are left, and choosing a task costs the same however many there are.
/// </summary>
internal sealed class TaskBook
{
    public TaskBook(DeliveryProblem problem)
    {
        Pickups = [.. problem.Tasks.Select(task => problem.Site.IndexOf(task.Pickup))];
        Deliveries = [.. problem.Tasks.Select(task => problem.Site.IndexOf(task.Delivery))];
        Releases = [.. problem.Tasks.Select(task => Ticks.NotBefore(task.Release))];
        Lanes = [.. Enumerable.Range(0, Count).OrderBy(task => Releases[task]).GroupBy(task => ((long)Pickups[task] * problem.Site.Nodes.Count) + Deliveries[task]).Select(lane => lane.ToArray())];
        LaneOf = new int[Count];
        for (var lane = 0; lane < Lanes.Length; lane++)
        {
            foreach (var task in Lanes[lane])
                LaneOf[task] = lane;
        }

        LanesByPickup = [.. Enumerable.Range(0, Lanes.Length).GroupBy(lane => Pickups[Lanes[lane][0]]).Select(lanes => lanes.ToArray())];
    }

    public int Count => Pickups.Length;

    public int[] Pickups { get; }

    public int[] Deliveries { get; }

    public long[] Releases { get; }

    public int[][] Lanes { get; }

    public int[] LaneOf { get; }

    /// <summary>Lanes that share a pickup.</summary>
    public int[][] LanesByPickup { get; }

    /// <summary>Whether one task has waited longer than another; the table's order breaks ties, and -1 comes last.</summary>
    public bool IsBefore(int task, int other) => other < 0 || Releases[task] < Releases[other] || (Releases[task] == Releases[other] && task < other);
}
