using DistributedMapf.Planning.Optimal.Heuristics;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>Makes the children of the node in view, and works out a node's missing paths and its estimate.</summary>
internal sealed class NodeEvaluator(LowLevel lowLevel, NodeView view, CoverHeuristic? heuristic)
{
    public const long NoPlan = long.MaxValue;

    /// <summary>The edits of a child of the node in view.</summary>
    public NodeEdit Child(NodeEdit parent, in Branch branch, int[]? path = null) =>
        new(lowLevel.With(view[branch.Agent].State, branch.Constraints), path, parent);

    /// <summary>The edits that the right child of a split builds on; see <see cref="Split.Deadline"/>.</summary>
    public NodeEdit WithDeadline(NodeEdit parent, Split split) =>
        split.WithDeadline(parent, view[split.Left.Agent], lowLevel);

    /// <summary>
    /// Turns the view to a node and plans its missing paths, which may add edits; null if an agent has no path.
    /// </summary>
    public NodeEdit? Complete(NodeEdit edits)
    {
        view.TurnTo(edits);
        foreach (var edit in view.Unplanned)
        {
            if (lowLevel.Cost(edit.State) == Time.Never)
                return null;
            edit.Path = lowLevel.Path(edit.State, view.AvoidanceTable);
            view.Apply(edit);
        }

        return lowLevel.Problem.Rules.AtGoal == AtGoal.Stay ? AvoidClosedGoals(edits) : edits;
    }

    /// <summary>The least that a plan below the completed node in view can cost, or <see cref="NoPlan"/>.</summary>
    public long Estimate()
    {
        var extra = heuristic?.Estimate(view) ?? 0;
        return extra >= Time.Never ? NoPlan : view.Cost + extra;
    }

    /// <summary>
    /// An agent with a deadline is sure to be on its goal from then on, so no other may go there. Only those that do
    /// go there are given the constraint, so the rest keep their states and all that is cached for them.
    /// </summary>
    private NodeEdit? AvoidClosedGoals(NodeEdit edits)
    {
        while (FindVisitToClosedGoal(out var visitor, out var closure))
        {
            var state = lowLevel.With(view[visitor].State, [closure]);
            if (lowLevel.Cost(state) == Time.Never)
                return null;
            edits = new(state, lowLevel.Path(state, view.AvoidanceTable), edits);
            view.Apply(edits);
        }

        return edits;
    }

    private bool FindVisitToClosedGoal(out int visitor, out Constraint closure)
    {
        var goals = lowLevel.Problem.Goals;
        foreach (ref var open in view.Conflicts)
        {
            var conflict = open.Conflict;
            var owner = goals[conflict.First] == conflict.Vertex ? conflict.First : conflict.Second;
            if (conflict.IsSwap || goals[owner] != conflict.Vertex)
                continue;
            var deadline = view[owner].State.MaxCost;
            if (deadline > conflict.Time)
                continue;
            visitor = owner == conflict.First ? conflict.Second : conflict.First;
            closure = Constraint.During(conflict.Vertex, deadline, Time.Never);
            return true;
        }

        visitor = -1;
        closure = default;
        return false;
    }
}
