namespace DistributedMapf.Delivery;

/// <summary>
/// The tasks, in numbers. Those with the same pickup and delivery form a flow, and are taken in the order of their
/// release. So a count for each flow says which are left, and choosing a task costs the same however many there are.
/// </summary>
internal sealed class TaskIndex
{
    /// <summary>In place of a task's number: there is no task.</summary>
    public const int None = -1;

    public TaskIndex(DeliveryProblem problem)
    {
        var site = problem.Site;
        Pickups = [.. problem.Tasks.Select(task => site.IndexOf(task.Pickup))];
        Deliveries = [.. problem.Tasks.Select(task => site.IndexOf(task.Delivery))];
        Releases = [.. problem.Tasks.Select(task => SiteGraph.Scale.ToTicksNotBefore(task.Release))];

        var byRelease = Enumerable.Range(0, Count).OrderBy(task => Releases[task]);
        var flows = byRelease.GroupBy(task => ((long)Pickups[task] * site.Nodes.Count) + Deliveries[task]);
        Flows = [.. flows.Select(flow => flow.ToArray())];
        FlowOf = new int[Count];
        for (var flow = 0; flow < Flows.Length; flow++)
        {
            foreach (var task in Flows[flow])
                FlowOf[task] = flow;
        }

        var byPickup = Enumerable.Range(0, Flows.Length).GroupBy(flow => Pickups[Flows[flow][0]]);
        FlowsByPickup = [.. byPickup.Select(group => group.ToArray())];
    }

    public int Count => Pickups.Length;

    public int[] Pickups { get; }

    public int[] Deliveries { get; }

    public long[] Releases { get; }

    /// <summary>The tasks of each flow, in the order in which they are taken.</summary>
    public int[][] Flows { get; }

    public int[] FlowOf { get; }

    /// <summary>The flows, in groups that share a pickup.</summary>
    public int[][] FlowsByPickup { get; }

    /// <summary>Whether a task has waited longer than another, or than <see cref="None"/>. Ties go by number.</summary>
    public bool IsOlder(int task, int other)
    {
        if (other == None)
            return true;
        return Releases[task] == Releases[other] ? task < other : Releases[task] < Releases[other];
    }
}
