using System.Diagnostics;

namespace DistributedMapf.Execution;

/// <summary>
/// Gathers the type-2 edges into groups. An edge is named here by its two visits to one place, the earlier and the
/// later. Two edges between the same agents <em>touch</em> when both their visits are neighbours in the routes: along,
/// if the agents go from one place to the other the same way, or else against. Edges that touch in one of these ways
/// only form a run. Where a route doubles back they touch in both; such a <em>mixed group</em> counts as one group, and
/// is listed as its same-direction runs, none of which can be paired.
/// </summary>
internal sealed class GroupFinder
{
    private readonly RouteSet routes;
    private readonly List<Group> runs = [];

    // The flood fill that counts mixed groups: the edges that it has reached, and those that it has yet to go on from.
    private readonly HashSet<Edge> mixedEdges = [];
    private readonly Stack<Edge> frontier = new();

    // By visit: the places before and after it on the route. At a route's end it is the complement of the visit, a
    // negative number that equals no other visit's.
    private readonly int[] before;
    private readonly int[] after;
    private int groupCount;

    private GroupFinder(RouteSet routes)
    {
        this.routes = routes;
        before = new int[routes.VisitCount];
        after = new int[routes.VisitCount];
        for (var visit = 0; visit < routes.VisitCount; visit++)
        {
            before[visit] = routes.IsStart(visit) ? ~visit : routes.PlaceOf[visit - 1];
            after[visit] = routes.IsGoal(visit) ? ~visit : routes.PlaceOf[visit + 1];
        }
    }

    /// <summary>The runs, latest in the plan first, and the number of groups that they make.</summary>
    public static (Group[] Runs, int Count) Find(
        RouteSet routes,
        SparseRows<int> visitsTo,
        CancellationToken cancellation)
    {
        var finder = new GroupFinder(routes);
        for (var place = 0; place < routes.Places.Count; place++)
        {
            cancellation.ThrowIfCancellationRequested();
            finder.AddRunsAtPlace(visitsTo[place]);
        }

        return (finder.LatestFirst(cancellation), finder.groupCount);
    }

    /// <summary>The visits to each place, in planned order.</summary>
    public static SparseRows<int> VisitsByPlace(RouteSet routes)
    {
        var rows = new SparseRows<int>(routes.Places.Count, rows =>
        {
            for (var visit = 0; visit < routes.VisitCount; visit++)
                rows.Add(routes.PlaceOf[visit], visit);
        });
        Comparison<int> byTime = (one, other) => routes.TimeOf[one] - routes.TimeOf[other];
        for (var place = 0; place < routes.Places.Count; place++)
            rows[place].Sort(byTime);
        return rows;
    }

    /// <summary>A counting sort, which keeps the order among the runs of one step.</summary>
    private Group[] LatestFirst(CancellationToken cancellation)
    {
        // By planned time: first the number of its runs, and then where the next of them goes.
        var nextSlot = new int[routes.TimeOf.Max() + 1];
        foreach (var run in runs)
            nextSlot[routes.TimeOf[run.First]]++;
        var laterRuns = 0;
        for (var time = nextSlot.Length - 1; time >= 0; time--)
        {
            var count = nextSlot[time];
            nextSlot[time] = laterRuns;
            laterRuns += count;
        }

        var sorted = new Group[runs.Count];
        foreach (var run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            ref var slot = ref nextSlot[routes.TimeOf[run.First]];
            sorted[slot] = run;
            slot++;
        }

        return sorted;
    }

    private bool TouchesAlong(int earlier, int later) =>
        before[earlier] == before[later] || after[earlier] == after[later];

    private bool TouchesAgainst(int earlier, int later) =>
        before[earlier] == after[later] || after[earlier] == before[later];

    /// <summary>
    /// Takes an agent's successive visits to the place together, so that pacing to and fro costs no quadratic time.
    /// </summary>
    private void AddRunsAtPlace(ReadOnlySpan<int> visits)
    {
        var from = 0;
        while (from < visits.Length)
        {
            var agent = routes.AgentOf[visits[from]];
            var to = from + 1;
            while (to < visits.Length && routes.AgentOf[visits[to]] == agent)
                to++;
            foreach (var earlier in visits[..from])
            {
                if (routes.AgentOf[earlier] == agent)
                    continue;
                for (var rank = from; rank < to; rank++)
                    AddRunsStartingAt(earlier, visits[rank]);
            }

            from = to;
        }
    }

    /// <summary>Adds the runs that the earlier agent enters at this edge, if there are any.</summary>
    private void AddRunsStartingAt(int earlier, int later)
    {
        // A single crossing counts as a same-direction run of one place.
        var continuesSameRun = before[earlier] == before[later];
        if (!continuesSameRun && (after[earlier] == after[later] || !TouchesAgainst(earlier, later)))
            AddSameRun(earlier, later);

        var continuesOppositeRun = before[earlier] == after[later];
        if (!continuesOppositeRun && after[earlier] == before[later])
            AddOppositeRun(earlier, later);
    }

    private void AddSameRun(int earlier, int later)
    {
        var length = 1;
        var isMixed = TouchesAgainst(earlier, later);
        while (after[earlier + length - 1] == after[later + length - 1])
        {
            isMixed |= TouchesAgainst(earlier + length, later + length);
            length++;
        }

        Add(new(earlier, later, length, Opposite: false, isMixed ? PairingObstacle.DoublesBack : PairingObstacle.None));
    }

    private void AddOppositeRun(int earlier, int later)
    {
        var length = 1;
        var isMixed = TouchesAlong(earlier, later);
        while (after[earlier + length - 1] == before[later - length + 1])
        {
            isMixed |= TouchesAlong(earlier + length, later - length);
            length++;
        }

        if (!isMixed)
        {
            Add(new(earlier, later - length + 1, length, Opposite: true, PairingObstacle.None));
            return;
        }

        // Its edges that touch along are listed with their same-direction runs, and the others one by one.
        for (var step = 0; step < length; step++)
        {
            if (!TouchesAlong(earlier + step, later - step))
                Add(new(earlier + step, later - step, Length: 1, Opposite: false, PairingObstacle.DoublesBack));
        }
    }

    private void Add(Group run)
    {
        Debug.Assert(routes.TimeOf[run.First] < routes.TimeOf[run.Second], "The first agent is first in the plan.");
        if (run.Obstacle == PairingObstacle.DoublesBack)
        {
            runs.Add(run);
            if (FloodMixedGroup(run.First, run.Second))
                groupCount++;
            return;
        }

        var holdsStartOrGoal = routes.IsStart(run.First) || routes.IsGoal(run.Second + run.Length - 1);
        runs.Add(holdsStartOrGoal ? run with { Obstacle = PairingObstacle.StartOrGoal } : run);
        groupCount++;
    }

    /// <summary>Marks every edge of the mixed group that holds this one. False if they were marked already.</summary>
    private bool FloodMixedGroup(int firstEarlier, int firstLater)
    {
        Reach(firstEarlier, firstLater);
        var isNew = frontier.Count > 0;
        while (frontier.TryPop(out var edge))
        {
            var (earlier, later) = edge;
            if (before[earlier] == before[later])
                Reach(earlier - 1, later - 1);
            if (before[earlier] == after[later])
                Reach(earlier - 1, later + 1);
            if (after[earlier] == before[later])
                Reach(earlier + 1, later - 1);
            if (after[earlier] == after[later])
                Reach(earlier + 1, later + 1);
        }

        return isNew;
    }

    private void Reach(int earlier, int later)
    {
        var edge = new Edge(earlier, later);
        if (mixedEdges.Add(edge))
            frontier.Push(edge);
    }

    private readonly record struct Edge(int Earlier, int Later);
}
