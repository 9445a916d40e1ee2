namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Solves pairs of agents on their own, and remembers the results. Discs avoid each other in many small steps, so one
/// split says little of what a conflict will cost. The leaves of the pair's tree say it exactly, and serve the group's
/// search both as its lower bound and as a many-way split.
/// </summary>
internal sealed class ContinuousPairSolver(Pathfinder pathfinder, ContinuousSplitter splitter, Reasoning reasoning)
{
    private const int MostNodes = 32;
    private const long MostWork = 200_000;
    private const int MostRemembered = 1 << 18;

    private readonly RouteIndex routeIndex = new(pathfinder);
    private readonly Dictionary<(ContinuousAgent, ContinuousAgent), PairLeaves> known = [];
    private ContinuousTreeSearch? tree;

    public PairLeaves Solve(ContinuousAgent first, ContinuousAgent second)
    {
        if (known.TryGetValue((first, second), out var leaves))
        {
            pathfinder.Meter.Count(ContinuousCounter.PairMemoHits);
            return leaves;
        }

        pathfinder.Meter.Count(ContinuousCounter.PairSolves);
        leaves = Search(first, second);
        if (known.Count == MostRemembered)
            known.Clear();
        known[(first, second)] = leaves;
        pathfinder.Meter.Charge(leaves.Bytes);
        return leaves;
    }

    private PairLeaves Search(ContinuousAgent first, ContinuousAgent second)
    {
        tree ??= new(pathfinder, routeIndex, splitter, reasoning, pairs: null);
        tree.Begin([first.Agent, second.Agent]);
        tree.Push(new(null, [first, second], [null, null], 0));
        var workLimit = pathfinder.Meter.Work + MostWork;
        while (!tree.IsDone && tree.Expanded < MostNodes && pathfinder.Meter.Work < workLimit)
            tree.Step();
        routeIndex[second.Agent] = null;
        routeIndex[first.Agent] = null;

        IEnumerable<ContinuousNode> nodes = tree.Solution is { } solved ? [solved, .. tree.Open] : tree.Open;
        (ContinuousAgent, ContinuousAgent)[] states = [.. nodes.Select(node => (node.States[0], node.States[1]))];
        return new(states, tree.Solution?.Routes is [{ } one, { } other] ? (one, other) : null);
    }
}
