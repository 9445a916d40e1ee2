namespace DistributedMapf.Execution;

/// <summary>
/// A BTPG in the making, and the test of whether one more group may be paired (BTPG-max, Algorithm 1).
/// Invariant: the graph has no deadlock cycle, when undecided groups block as fixed ones do but add nothing to the
/// clocks. So it is safe to stop at any time. Pairing a group can add a cycle in two ways only: through the first agent
/// waiting for the second, or, if the group was settled, through a position whose clock it no longer limits.
/// </summary>
internal sealed class GroupChecker
{
    // A settled group releases many positions, each of which needs a search.
    private const int ReleaseBudgets = 4;

    private readonly Blocking blocking;
    private readonly Clocks clocks;
    private readonly CycleSearch search;
    private readonly Ways[] ways;
    private readonly long budget;

    // No position that the plan leaves before this time can wait for a later one, so none of them is on a cycle.
    private int floor = int.MaxValue;

    /// <summary>Starts with the barred groups settled and every other undecided.</summary>
    public GroupChecker(Blocking blocking, ExecutionModel model, int? stepBudget, CancellationToken cancellation)
    {
        (this.blocking, budget) = (blocking, stepBudget ?? (long.MaxValue / ReleaseBudgets));
        ways = new Ways[blocking.Groups.Length];
        Array.Fill(ways, Blocking.Fixed);
        clocks = new(blocking.Routes);
        search = new(blocking, ways, clocks, model);
        for (var group = 0; group < ways.Length; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (blocking.Groups[group].Bar != Bar.None)
                Fix(group);
        }
    }

    /// <summary>What the last search left of its budget.</summary>
    public long StepsLeft => search.StepsLeft;

    public void Apply(Change change, int group)
    {
        if (change == Change.Fix)
            Fix(group);
        else
            Set(group, change == Change.Pair ? blocking.Paired : change == Change.Open ? Blocking.Fixed | blocking.Paired : Blocking.Fixed);
    }

    /// <summary>Checks whether a group may be paired, and leaves it open.</summary>
    public Finding CheckAndOpen(int group, CancellationToken cancellation)
    {
        var released = Set(group, blocking.Paired);
        var finding = CheckReversal(group, floor, cancellation);
        if (finding.IsSafe)
            finding = CheckReleased(group, released, cancellation);
        Apply(Change.Open, group);
        return finding;
    }

    /// <summary>Checks whether a settled group may be paired, and leaves it settled.</summary>
    /// <param name="group">The group.</param>
    /// <param name="thorough">If false, "safe" says only that no deadlock at or after the group's own time reverses it.</param>
    /// <param name="cancellation">Makes it throw.</param>
    public Finding Review(int group, bool thorough, CancellationToken cancellation)
    {
        var floorBefore = floor;
        var released = Set(group, blocking.Paired);

        // The deadlock that fixed the group lay at or after its own time, and a search kept to that finds it again quickly.
        var finding = CheckReversal(group, blocking.TimeOf(group), cancellation);
        if (finding.IsSafe && thorough)
            finding = CheckReversal(group, floor, cancellation);
        if (finding.IsSafe && thorough)
            finding = CheckReleased(group, released, cancellation);
        Fix(group);
        floor = floorBefore;
        return finding;
    }

    /// <summary>Looks for a deadlock in which a paired group is taken in reverse, among positions left at or after a time.</summary>
    public Finding CheckReversal(int number, int earliest, CancellationToken cancellation)
    {
        var group = blocking.Groups[number];
        search.Begin(budget, earliest, group.First - 1, cancellation);
        for (var link = group.Links - 1; link >= 0; link--)
        {
            var second = group.Second + link;
            var low = link == 0 && blocking.Method == GraphMethod.Naive ? second - blocking.Routes.IndexOf(second) : second;
            if (!search.IsClear(group.First + link - 1, number, low, group.Opposite ? second + group.Length - 1 : second))
                return new(false, search.Witness);
        }

        return new(true, null);
    }

    /// <summary>A deadlock that the old clocks ruled out has the second agent inside the group or past it.</summary>
    private Finding CheckReleased(int group, List<int>? released, CancellationToken cancellation)
    {
        search.Begin(budget * ReleaseBudgets, floor, blocking.Groups[group].Second, cancellation);
        return released is null || released.TrueForAll(search.IsClear) ? new(true, null) : new(false, search.Witness);
    }

    private void Fix(int group)
    {
        if (blocking.Method == GraphMethod.Max && (ways[group] & Ways.Settled) == 0)
            clocks.Settle(blocking.Groups[group]);
        ways[group] = Blocking.Fixed | Ways.Settled;
    }

    /// <summary>Returns the positions whose clocks this loosens, if the group was in them.</summary>
    private List<int>? Set(int group, Ways way)
    {
        var wasInClocks = blocking.Method == GraphMethod.Max && (ways[group] & Ways.Settled) != 0;
        ways[group] = way;
        if ((way & Ways.Reversed) != 0)
            floor = Math.Min(floor, blocking.TimeOf(group));
        return wasInClocks ? clocks.Unsettle(blocking.Groups[group]) : null;
    }
}
