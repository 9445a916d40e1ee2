using DistributedMapf.Planning.Covering;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Heuristics;

/// <summary>
/// The admissible heuristics CG (Felner et al., 2018), DG and WDG (Li et al., 2019), and our refinement of WDG that
/// keeps which agent can pay how much. Each finds a dependency for every conflicting pair, and covers them all.
/// </summary>
internal sealed class CoverHeuristic(LowLevel lowLevel, Splitter splitter, Reasoning reasoning)
{
    private readonly PairSolver pairs = new(lowLevel, splitter, reasoning);
    private readonly VertexCover cover = new();

    // Dependencies are stated in extra costs, so every agent starts from zero.
    private readonly long[] extraCosts = new long[lowLevel.Problem.Starts.Length];

    /// <summary>
    /// How much dearer than its agents' cheapest paths any plan below the node in view is; <see cref="Time.Never"/> if
    /// there is no such plan.
    /// </summary>
    public long Estimate(NodeView view)
    {
        cover.Clear();
        foreach (ref var open in view.Conflicts)
        {
            var first = open.Conflict.First;
            var second = open.Conflict.Second;
            open.Dependency ??= reasoning.Heuristic == Heuristic.Cg
                ? CardinalDependency(view, ref open)
                : pairs.Solve(WithCheapestPath(view, first), WithCheapestPath(view, second));
            if (open.Dependency.Least == Time.Never)
                return Time.Never;
            if (open.Dependency.Least > 0 && !cover.HasEdge(first, second))
                cover.Add(new(first, second, open.Dependency.Options));
        }

        return Math.Min(cover.Solve(extraCosts), Time.Never - 1);
    }

    /// <summary>For CG, two agents depend on each other only if both sides of their split raise the cost.</summary>
    private Dependency CardinalDependency(NodeView view, ref OpenConflict open)
    {
        var first = view[open.Conflict.First];
        var second = view[open.Conflict.Second];
        if (!lowLevel.IsCheapest(first) || !lowLevel.IsCheapest(second))
            return Dependency.None;
        open.Split ??= splitter.For(open.Conflict, first, second);
        return open.Split.LeastGain > 0 ? Dependency.Unit : Dependency.None;
    }

    /// <summary>The bounded search's paths may be dearer than their constraints demand.</summary>
    private ConflictingAgent WithCheapestPath(NodeView view, int agent)
    {
        var current = view[agent];
        return lowLevel.IsCheapest(current)
            ? current
            : current with { Path = lowLevel.Path(current.State, view.AvoidanceTable) };
    }
}
