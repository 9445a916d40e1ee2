namespace DistributedMapf.Planning.Continuous;

/// <summary>Chooses which of a node's conflicts is split. Splits that raise costs keep the tree small.</summary>
internal sealed class ConflictChooser(Pathfinder pathfinder, ContinuousSplitter splitter, ConflictOrder order)
{
    /// <summary>About this many of a node's conflicts are tried for the best split.</summary>
    private const int MostCandidates = 32;

    /// <summary>
    /// The first candidate whose split raises the cost on both sides, or else on one, or else on none.
    /// </summary>
    /// <param name="node">Has a conflict.</param>
    /// <param name="routes">Knows each agent's place among the node's members.</param>
    public (ContinuousConflict Conflict, int RisingSides) Choose(ContinuousNode node, RouteChooser routes)
    {
        var best = (Conflict: node.Conflicts[0], RisingSides: -1);
        foreach (var conflict in Candidates(node))
        {
            var split = splitter.Split(conflict);
            var risingSides = 0;
            if (RaisesCost(node.States[routes.IndexOf(conflict.First)], split.First))
                risingSides++;
            if (RaisesCost(node.States[routes.IndexOf(conflict.Second)], split.Second))
                risingSides++;
            if (risingSides > best.RisingSides)
                best = (conflict, risingSides);
            if (risingSides == 2)
                break;
        }

        return best;
    }

    /// <summary>
    /// An even sample of the conflicts: those with an agent that is parked at its goal, then by time.
    /// </summary>
    private IEnumerable<ContinuousConflict> Candidates(ContinuousNode node)
    {
        if (order == ConflictOrder.Earliest)
            return [node.Conflicts.MinBy(conflict => conflict.Time)];
        var spacing = 1 + (node.Conflicts.Length / MostCandidates);
        var ordered = node.Conflicts.OrderBy(conflict => conflict.IsAtGoal ? -1 : conflict.Time);
        var sample = ordered.Where((_, index) => index % spacing == 0);

        // Where a split treats its two agents differently, each is tried in each role.
        return splitter.IsLopsided
            ? sample.SelectMany(conflict => (ContinuousConflict[])[conflict, conflict.Flipped])
            : sample;
    }

    private bool RaisesCost(ContinuousAgent state, ContinuousConstraint[] added) =>
        pathfinder.Child(state, added).Bound > state.Bound;
}
