using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>One child of a split: constraints that rule out an agent's present path.</summary>
/// <param name="Agent">The agent to replan.</param>
/// <param name="Constraints">What it is given.</param>
/// <param name="Gain">
/// A lower bound on the rise in its cost, 0 only if there is none; <see cref="Time.Never"/> if it has no path.
/// </param>
internal readonly record struct Branch(int Agent, Constraint[] Constraints, int Gain)
{
    /// <summary>The branch with its exact gain, which takes a search.</summary>
    public static Branch Measured(LowLevel lowLevel, ConstrainedAgent state, Constraint[] constraints)
    {
        var cost = lowLevel.Cost(lowLevel.With(state, constraints));
        return new(state.Agent, constraints, cost == Time.Never ? cost : cost - lowLevel.Cost(state));
    }

    /// <summary>Whether it rules out the path of its own agent, which is one of these two.</summary>
    public bool Forbids(ConflictingAgent one, ConflictingAgent other) =>
        Constraint.AnyForbids(Constraints, one.Agent == Agent ? one.Path : other.Path);
}
