using System.Diagnostics;

namespace DistributedMapf.Execution;

/// <summary>
/// A BTPG in the making, and the test of whether one more group may be paired (BTPG-max, Algorithm 1).
/// <para>
/// Invariant: the graph has no deadlock as <see cref="CycleSearch"/> defines it, when undecided groups block as fixed
/// ones do but add nothing to the clocks. So it is safe to stop at any time, and leave those groups fixed.
/// </para>
/// <para>
/// The invariant holds at first, since a valid plan's own order has no deadlock. Settling an undecided group adds no
/// wait and only tightens the clocks, so it adds no deadlock. Pairing a group can add one in two ways only: through
/// the new waits of its first agent for its second, which <see cref="CheckReversal"/> searches; or, if the group was
/// settled, through a position whose clock it no longer limits, which <see cref="CheckLoosened"/> searches.
/// </para>
/// </summary>
internal sealed class GroupChecker
{
    // Pairing a settled group loosens many clocks, and each of their positions needs a search.
    private const int BudgetsForLoosened = 4;

    private readonly WaitForGraph graph;
    private readonly VectorClocks clocks;
    private readonly CycleSearch search;

    // By group.
    private readonly GroupMode[] modes;
    private readonly long budget;

    // The planned time of the earliest group that may be reversed. In the planned order an agent waits only for one
    // that the plan moves on no later, and such waits alone make no deadlock. So of the positions in a deadlock that
    // the plan leaves first, one waits through a reversed group; and none is left before this time.
    private int earliestReversal = int.MaxValue;

    /// <summary>Starts with the groups that can never be pairs settled, and every other undecided.</summary>
    public GroupChecker(WaitForGraph graph, ExecutionModel model, int? stepBudget, CancellationToken cancellation)
    {
        this.graph = graph;
        budget = stepBudget ?? (long.MaxValue / BudgetsForLoosened);
        modes = new GroupMode[graph.Groups.Length];
        Array.Fill(modes, GroupMode.Fixed);
        clocks = new(graph.Routes);
        search = new(graph, modes, clocks, model);
        for (var group = 0; group < modes.Length; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!graph.Groups[group].IsPairable)
                Settle(group);
        }
    }

    /// <summary>What the last search left of its budget.</summary>
    public long StepsLeft => search.StepsLeft;

    private bool UsesClocks => graph.Method == GraphMethod.Max;

    public void Apply(GroupChange change, int group)
    {
        switch (change)
        {
            case GroupChange.Open:
                SetMode(group, GroupMode.Fixed | graph.PairedMode);
                break;
            case GroupChange.Pair:
                SetMode(group, graph.PairedMode);
                break;
            case GroupChange.Fix:
                Settle(group);
                break;
            case GroupChange.Defer:
                SetMode(group, GroupMode.Fixed);
                break;
        }
    }

    /// <summary>Checks whether a group may be paired, and leaves it open.</summary>
    public CheckResult CheckAndOpen(int group, CancellationToken cancellation)
    {
        var loosened = SetMode(group, graph.PairedMode);
        var result = CheckReversal(group, earliestReversal, cancellation);
        if (result.IsSafe)
            result = CheckLoosened(group, loosened, cancellation);
        Apply(GroupChange.Open, group);
        return result;
    }

    /// <summary>Checks whether a settled group may be paired, and leaves it settled.</summary>
    /// <param name="group">The group.</param>
    /// <param name="thorough">
    /// If false, "safe" says only that no deadlock at or after the group's own time reverses it.
    /// </param>
    /// <param name="cancellation">Makes it throw.</param>
    public CheckResult Review(int group, bool thorough, CancellationToken cancellation)
    {
        Debug.Assert(IsSettled(group), "Only a settled group is reviewed.");
        var earliestBefore = earliestReversal;
        var loosened = SetMode(group, graph.PairedMode);

        // The deadlock that fixed the group lay at or after its own time, and a search kept to that finds it quickly.
        var result = CheckReversal(group, graph.TimeOf(group), cancellation);
        if (result.IsSafe && thorough)
            result = CheckReversal(group, earliestReversal, cancellation);
        if (result.IsSafe && thorough)
            result = CheckLoosened(group, loosened, cancellation);

        Settle(group);
        earliestReversal = earliestBefore;
        return result;
    }

    /// <summary>Looks for a deadlock in which a paired group's first agent waits for its second.</summary>
    /// <param name="number">The group.</param>
    /// <param name="earliestDeparture">Positions that the plan leaves before this time are passed over.</param>
    /// <param name="cancellation">Makes it throw.</param>
    public CheckResult CheckReversal(int number, int earliestDeparture, CancellationToken cancellation)
    {
        Debug.Assert(modes[number] == graph.PairedMode, "A group is checked as a pair.");
        var group = graph.Groups[number];
        var secondAgent = graph.Routes.AgentOf[group.Second];

        // Wherever the first agent waits for the second, it has come at least to the entry of the run.
        search.Begin(budget, earliestDeparture, requiredVisit: group.First - 1, cancellation);
        for (var offset = group.EssentialEdges - 1; offset >= 0; offset--)
        {
            var waiter = group.First + offset - 1;
            var second = group.Second + offset;
            var blocksFromAfar = offset == 0 && graph.Method == GraphMethod.Naive;
            var low = blocksFromAfar ? graph.Routes.Starts[secondAgent] : second;
            if (!search.RulesOutDeadlock(waiter, number, new(secondAgent, low, second + group.BlockingExtent)))
                return CheckResult.NotSafe(search.Witness);
        }

        return CheckResult.Safe;
    }

    /// <summary>Looks for a deadlock through the positions whose clocks were loosened by pairing a group.</summary>
    private CheckResult CheckLoosened(int group, List<int>? loosened, CancellationToken cancellation)
    {
        // A deadlock that only this group's order ruled out has its second agent inside the run or past it.
        var requiredVisit = graph.Groups[group].Second;
        search.Begin(budget * BudgetsForLoosened, earliestReversal, requiredVisit, cancellation);
        if (loosened is null)
            return CheckResult.Safe;
        foreach (var position in loosened)
        {
            if (!search.RulesOutDeadlock(position))
                return CheckResult.NotSafe(search.Witness);
        }

        return CheckResult.Safe;
    }

    private bool IsSettled(int group) => (modes[group] & GroupMode.Settled) != 0;

    private void Settle(int group)
    {
        if (UsesClocks && !IsSettled(group))
            clocks.Settle(graph.Groups[group]);
        modes[group] = GroupMode.Fixed | GroupMode.Settled;
    }

    /// <summary>
    /// Returns the positions whose clocks this loosens, or null if the clocks did not rely on the group.
    /// </summary>
    private List<int>? SetMode(int group, GroupMode mode)
    {
        Debug.Assert(graph.Groups[group].IsPairable, "A group that can never be a pair stays settled.");
        var wasInClocks = UsesClocks && IsSettled(group);
        modes[group] = mode;
        if ((mode & GroupMode.Reversed) != 0)
            earliestReversal = Math.Min(earliestReversal, graph.TimeOf(group));
        return wasInClocks ? clocks.Unsettle(graph.Groups[group]) : null;
    }
}
