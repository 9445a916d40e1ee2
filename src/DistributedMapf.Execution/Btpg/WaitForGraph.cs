using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>
/// Who can wait for whom, in terms of positions alone. A <em>position</em> is the visit at which an agent stands, so it
/// names both the agent and how far it has come; <c>position + 1</c> is the visit that the agent wants to enter.
/// <para>
/// Let a group's first agent pass it at visits i to i + k, and the second at j to j + k. Then the second cannot enter
/// the visit on the left while the first is at the positions on the right:
/// <code>
/// fixed, same direction     j       its start to i
///                           j + d   i + d
/// fixed, opposite           j       its start to i + k
/// paired, same direction    j + d   i + d
/// paired, opposite          j       i to i + k
/// </code>
/// A pair also blocks in the same way with the two agents swapped.
/// </para>
/// The tables hold every way in which each group could block; a <see cref="GroupMode"/> for each group says which
/// apply. Immutable, and shared by all workers of a process.
/// </summary>
internal sealed class WaitForGraph
{
    private const int NeverBlocks = int.MaxValue;

    public WaitForGraph(RouteSet routes, GraphMethod method, CancellationToken cancellation = default)
    {
        Routes = routes;
        Method = method;
        VisitsTo = GroupFinder.VisitsByPlace(routes);
        (Groups, GroupCount) = GroupFinder.Find(routes, VisitsTo, cancellation);
        Waits = new(routes.VisitCount, rows => AddWaits(rows, cancellation));
        Oncoming = new(routes.VisitCount, rows => AddOncoming(rows, cancellation));
    }

    public RouteSet Routes { get; }

    public GraphMethod Method { get; }

    /// <summary>For each place, its visits in planned order.</summary>
    public SparseRows<int> VisitsTo { get; }

    /// <summary>In the order in which they are checked: latest in the plan first, which wins back most time.</summary>
    public Group[] Groups { get; }

    /// <summary>The number of groups, when one that doubles back counts once and not once for each run.</summary>
    public int GroupCount { get; }

    /// <summary>For each position, what the agent there may have to wait for.</summary>
    public SparseRows<WaitEdge> Waits { get; }

    /// <summary>For each position, the other agent's part of each opposite run that it lies in.</summary>
    public SparseRows<VisitRange> Oncoming { get; }

    /// <summary>The mode of a pair.</summary>
    public GroupMode PairedMode => Method == GraphMethod.Naive
        ? GroupMode.Fixed | GroupMode.Reversed | GroupMode.ReversedFromAfar
        : GroupMode.Planned | GroupMode.Reversed;

    /// <summary>When the plan has a group's first agent enter it.</summary>
    public int TimeOf(int group) => Routes.TimeOf[Groups[group].First];

    /// <summary>
    /// The lowest position from which the agent that is waited for blocks, when the group is in this mode. If it does
    /// not block at all, the result is above <see cref="WaitEdge.High"/>, which makes the range empty.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LowestBlocking(in WaitEdge wait, GroupMode mode)
    {
        if ((mode & wait.FarMode) != 0)
            return Routes.Starts[wait.Agent];
        return (mode & wait.NearMode) != 0 ? wait.Low : NeverBlocks;
    }

    private void AddWaits(SparseRows<WaitEdge> rows, CancellationToken cancellation)
    {
        // Earliest first: the search closes its cycles at early positions, and so finds them sooner.
        for (var number = Groups.Length - 1; number >= 0; number--)
        {
            cancellation.ThrowIfCancellationRequested();
            var group = Groups[number];
            var extent = group.BlockingExtent;
            for (var offset = 0; offset < group.EssentialEdges; offset++)
            {
                var first = group.First + offset;
                var second = group.Second + offset;

                // Only at the entry can an agent wait for one that has yet to arrive.
                var isEntry = offset == 0;
                var farMode = isEntry ? GroupMode.PlannedFromAfar : GroupMode.None;
                rows.Add(
                    second - 1,
                    new(Routes.AgentOf[first], first, first + extent, number, GroupMode.Planned, farMode));
                if (!group.IsPairable)
                    continue;

                farMode = isEntry ? GroupMode.ReversedFromAfar : GroupMode.None;
                rows.Add(
                    first - 1,
                    new(Routes.AgentOf[second], second, second + extent, number, GroupMode.Reversed, farMode));
            }
        }
    }

    private void AddOncoming(SparseRows<VisitRange> rows, CancellationToken cancellation)
    {
        foreach (var group in Groups)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!group.Opposite)
                continue;
            var extent = group.BlockingExtent;
            var firstPart = new VisitRange(Routes.AgentOf[group.First], group.First, group.First + extent);
            var secondPart = new VisitRange(Routes.AgentOf[group.Second], group.Second, group.Second + extent);
            for (var step = 0; step < group.Length; step++)
            {
                rows.Add(group.First + step, secondPart);
                rows.Add(group.Second + step, firstPart);
            }
        }
    }
}
