using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Two branches such that any collision-free pair of paths obeys at least one; Li et al. (2021) call them mutually
/// disjunctive. If the left one gives its agent a least cost, the right one also holds that agent below that cost, so
/// that no plan is in both.
/// </summary>
/// <param name="Kind">The counter of the technique that made it.</param>
/// <param name="Left">The first child.</param>
/// <param name="Right">The second child.</param>
internal sealed record Split(Counter Kind, Branch Left, Branch Right)
{
    /// <summary>The limit on the cost of the left child's agent that the right child adds, if any.</summary>
    public Constraint[] Deadline { get; } =
        Left.Constraints is [{ Kind: ConstraintKind.MinCost } least] ? [Constraint.CostAtMost(least.First - 1)] : [];

    public int LeastGain => Math.Min(Left.Gain, Right.Gain);

    public int MostGain => Math.Max(Left.Gain, Right.Gain);

    /// <summary>The parent's edits, with the deadline for the left child's agent if there is one.</summary>
    public NodeEdit WithDeadline(NodeEdit parent, ConflictingAgent held, LowLevel lowLevel) =>
        Deadline.Length == 0 ? parent : new(lowLevel.With(held.State, Deadline), held.Path, parent);

    /// <summary>The split, if it rules out both present paths; otherwise a child would repeat its parent.</summary>
    public static Split? IfProgress(
        Counter kind,
        LowLevel lowLevel,
        ConflictingAgent left,
        Constraint[] leftConstraints,
        ConflictingAgent right,
        Constraint[] rightConstraints)
    {
        if (!Constraint.AnyForbids(leftConstraints, left.Path) || !Constraint.AnyForbids(rightConstraints, right.Path))
            return null;
        var leftBranch = Branch.Measured(lowLevel, left.State, leftConstraints);
        var rightBranch = Branch.Measured(lowLevel, right.State, rightConstraints);
        return new(kind, leftBranch, rightBranch);
    }
}
