using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>An agent in a tree node: its constraints and its path.</summary>
internal readonly record struct Party(AgentState State, int[] Path)
{
    public int Agent => State.Agent;

    public int Cost => Path.Length - 1;

    public int At(int time) => Path[Math.Min(time, Path.Length - 1)];
}

/// <summary>One child of a split: constraints that rule out an agent's present path.</summary>
/// <param name="Agent">The agent to replan.</param>
/// <param name="Constraints">What it is given.</param>
/// <param name="Gain">A lower bound on the rise in its cost, 0 only if there is none; <see cref="Time.Never"/> if it has no path.</param>
internal readonly record struct Branch(int Agent, Constraint[] Constraints, int Gain)
{
    public static Branch Measured(LowLevel lowLevel, AgentState state, Constraint[] constraints)
    {
        var cost = lowLevel.Cost(lowLevel.With(state, constraints));
        return new(state.Agent, constraints, cost == Time.Never ? cost : cost - lowLevel.Cost(state));
    }

    public bool Forbids(Party one, Party other) => Constraint.AnyForbids(Constraints, one.Agent == Agent ? one.Path : other.Path);
}

/// <summary>
/// Two branches such that any collision-free pair of paths obeys at least one: mutually disjunctive, in the paper's words.
/// If the left one gives its agent a least cost, the right one also holds that agent below it, so the two do not overlap.
/// </summary>
/// <param name="Kind">The counter of the technique that made it.</param>
/// <param name="Left">The first child.</param>
/// <param name="Right">The second child.</param>
internal sealed record Split(Counter Kind, Branch Left, Branch Right)
{
    /// <summary>What the right child adds for the left child's agent.</summary>
    public Constraint[] Deadline { get; } = Left.Constraints is [{ Kind: ConstraintKind.MinCost } least] ? [Constraint.CostAtMost(least.First - 1)] : [];

    public int LeastGain => Math.Min(Left.Gain, Right.Gain);

    public int MostGain => Math.Max(Left.Gain, Right.Gain);

    /// <summary>The parent's edits, with the deadline for the left child's agent if there is one.</summary>
    public Edit WithDeadline(Edit parent, Party held, LowLevel lowLevel) => Deadline.Length == 0 ? parent : new(lowLevel.With(held.State, Deadline), held.Path, parent);

    /// <summary>The split, if it rules out both present paths; otherwise a child would repeat its parent.</summary>
    public static Split? IfProgress(Counter kind, LowLevel lowLevel, Party left, Constraint[] leftConstraints, Party right, Constraint[] rightConstraints) =>
        Constraint.AnyForbids(leftConstraints, left.Path) && Constraint.AnyForbids(rightConstraints, right.Path)
            ? new(kind, Branch.Measured(lowLevel, left.State, leftConstraints), Branch.Measured(lowLevel, right.State, rightConstraints))
            : null;
}
