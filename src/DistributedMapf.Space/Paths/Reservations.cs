namespace DistributedMapf.Space;

/// <summary>An agent keeps others off a resource from one tick up to, but not including, another.</summary>
internal readonly record struct Hold(long From, long Until, int Agent);

/// <summary>
/// The reservation table: the agents' routes, indexed by resource. An agent holds a lane while it drives there, a node
/// from its arrival until the headway has passed after it leaves, and the node where its route ends for ever.
/// A hold is listed under its own resource and under each that conflicts with it, so one list answers any question.
/// </summary>
/// <param name="graph">Has the resources and their conflicts.</param>
/// <param name="headway">
/// The least ticks from one agent leaving a node to the next arriving there, at least one.
/// </param>
internal sealed class Reservations(LaneGraph graph, long headway)
{
    private readonly Timelines<Hold> holds = new(graph.ResourceCount);

    public long Headway => headway;

    /// <summary>
    /// All that keeps an agent off a resource, in order of <see cref="Hold.From"/>. Holds may overlap.
    /// </summary>
    public ReadOnlySpan<Hold> On(int resource) => holds[resource];

    /// <summary>From when no other agent than this one holds a resource any more; 0 if none ever does.</summary>
    public long FreeFrom(int resource, int agent)
    {
        long free = 0;
        foreach (ref readonly var hold in holds[resource])
        {
            if (hold.Agent != agent)
                free = Math.Max(free, hold.Until);
        }

        return free;
    }

    /// <summary>
    /// The first moment, from a time on, at which no other agent holds a resource for a whole duration.
    /// </summary>
    public long FirstGap(int resource, int agent, long time, long duration)
    {
        foreach (ref readonly var hold in holds[resource])
        {
            var overlaps = hold.From < time + duration && time < hold.Until;
            if (overlaps && hold.Agent != agent)
                time = hold.Until;
        }

        return time;
    }

    public void Add(int agent, Pose start, ReadOnlySpan<Step> steps) => Change(agent, start, steps, isAdded: true);

    /// <summary>Takes out a route that was added with the same arguments.</summary>
    public void Remove(int agent, Pose start, ReadOnlySpan<Step> steps) => Change(agent, start, steps, isAdded: false);

    private void Change(int agent, Pose start, ReadOnlySpan<Step> steps, bool isAdded)
    {
        var node = start.Node;
        var since = start.Since;
        foreach (ref readonly var step in steps)
        {
            if (step.Kind != ActionKind.Move)
                continue;
            Change(node, new(since, step.Start + headway, agent), isAdded);
            Change(graph.LaneBetween(node, step.To).Resource, new(step.Start, step.End, agent), isAdded);
            node = step.To;
            since = step.End;
        }

        Change(node, new(since, Ticks.Never, agent), isAdded);
    }

    private void Change(int resource, in Hold hold, bool isAdded)
    {
        ChangeList(resource, hold, isAdded);
        foreach (var other in graph.ConflictsOf(resource))
            ChangeList(other, hold, isAdded);
    }

    private void ChangeList(int resource, in Hold hold, bool isAdded)
    {
        var list = holds[resource];
        var index = 0;
        while (index < list.Length && list[index].From < hold.From)
            index++;
        if (isAdded)
        {
            holds.Insert(resource, index, hold);
            return;
        }

        while (list[index].Agent != hold.Agent || list[index].Until != hold.Until)
            index++;
        holds.RemoveAt(resource, index);
    }
}
