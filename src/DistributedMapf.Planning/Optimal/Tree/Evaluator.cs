using DistributedMapf.Planning.Optimal.Heuristics;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>Makes the children of the node in view, and works out a node's missing paths and its estimate.</summary>
internal sealed class Evaluator(LowLevel lowLevel, NodeView view, CoverHeuristic? heuristic)
{
    public const long NoPlan = long.MaxValue;

    /// <summary>The edits of a child of the node in view.</summary>
    public Edit Child(Edit parent, in Branch branch, int[]? path = null) => new(lowLevel.With(view[branch.Agent].State, branch.Constraints), path, parent);

    /// <summary>What the right child of a split builds on.</summary>
    public Edit WithDeadline(Edit parent, Split split) => split.WithDeadline(parent, view[split.Left.Agent], lowLevel);

    /// <summary>Turns the view to a node and plans its missing paths, which may add edits; null if an agent has no path.</summary>
    public Edit? Complete(Edit edits)
    {
        view.TurnTo(edits);
        foreach (var edit in view.Unplanned)
        {
            if (lowLevel.Cost(edit.State) == Time.Never)
                return null;
            edit.Path = lowLevel.Path(edit.State, view.Occupancy);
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
    /// An agent with a deadline closes its goal to all others from then on. Only those who run into it are told, so the
    /// rest keep their states and all that is remembered of them.
    /// </summary>
    private Edit? AvoidClosedGoals(Edit edits)
    {
        var goals = lowLevel.Problem.Goals;
        for (var index = 0; index < view.Conflicts.Length; index++)
        {
            var conflict = view.Conflicts[index].Conflict;
            var (parked, mover) = goals[conflict.First] == conflict.Vertex ? (conflict.First, conflict.Second) : (conflict.Second, conflict.First);
            if (conflict.IsSwap || goals[parked] != conflict.Vertex || view[parked].State.MaxCost > conflict.Time)
                continue;
            var state = lowLevel.With(view[mover].State, [Constraint.During(conflict.Vertex, view[parked].State.MaxCost, Time.Never)]);
            if (lowLevel.Cost(state) == Time.Never)
                return null;
            edits = new(state, lowLevel.Path(state, view.Occupancy), edits);
            view.Apply(edits);
            index = -1;
        }

        return edits;
    }
}
