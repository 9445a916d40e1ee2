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
    private readonly Cover cover = new(lowLevel.Problem.Starts.Length);

    /// <summary>How much dearer than its agents' cheapest paths any plan below the node in view is; <see cref="Time.Never"/> if there is none.</summary>
    public long Estimate(NodeView view)
    {
        cover.Clear();
        foreach (ref var open in view.Conflicts)
        {
            var (first, second) = (open.Conflict.First, open.Conflict.Second);
            open.Dependency ??= reasoning.Heuristic != Heuristic.Cg ? pairs.Solve(Cheapest(view, first), Cheapest(view, second))
                : lowLevel.IsCheapest(view[first]) && lowLevel.IsCheapest(view[second]) && (open.Split ??= splitter.For(open.Conflict, view[first], view[second])).LeastGain > 0 ? Dependency.Unit
                : Dependency.None;
            if (open.Dependency.Least == Time.Never)
                return Time.Never;
            if (open.Dependency.Least > 0)
                cover.Add(first, second, open.Dependency);
        }

        return Math.Min(cover.Solve(), Time.Never - 1);
    }

    private Party Cheapest(NodeView view, int agent) => lowLevel.IsCheapest(view[agent]) ? view[agent] : view[agent] with { Path = lowLevel.Path(view[agent].State, view.Occupancy) };
}
