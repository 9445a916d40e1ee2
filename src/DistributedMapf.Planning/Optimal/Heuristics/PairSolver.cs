using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Heuristics;

/// <summary>
/// Finds how two agents depend on each other by a short tree search over them alone, remembered by their constraints.
/// Any plan for the two lies below a leaf of that tree, finished or not, so the leaves' costs are the options.
/// </summary>
internal sealed class PairSolver(LowLevel lowLevel, Splitter splitter, Reasoning reasoning)
{
    private const int MostSteps = 24;

    private readonly TreeSearch search = new(lowLevel, splitter, new() { Heuristic = Heuristic.None, ConflictOrder = ConflictOrder.Gain }, new(), seed: 0);
    private readonly Memo<Dependency> known = new(1 << 15);
    private readonly List<Option> options = [];

    public Dependency Solve(Party first, Party second)
    {
        var key = AgentState.KeyOf(first.State, second.State);
        if (known.Find(key) is { } dependency)
        {
            lowLevel.Counters[Counter.PairMemoHits]++;
            return dependency;
        }

        lowLevel.Counters[Counter.PairSolves]++;
        var cost = (long)first.Cost + second.Cost;
        var enough = reasoning.Heuristic == Heuristic.Dg ? cost + 1 : long.MaxValue;
        search.Reset([first.Agent, second.Agent]);
        search.Open.Push(new(new(second.State, second.Path, new(first.State, first.Path, null)), cost, 0, Evaluated: false));
        for (var step = 0; step < MostSteps && search.Solution is null && search.Open.Bound < enough; step++)
            search.Step();
        return known.Keep(key, search.Ceiling == cost ? Dependency.None : Summarise(Leaves(first, second)));
    }

    private Dependency Leaves(Party first, Party second)
    {
        options.Clear();
        if (search.Solution is [var firstPath, var secondPath])
            options.Add(new(firstPath.Length - first.Path.Length, secondPath.Length - second.Path.Length));
        while (search.Open.Count > 0)
        {
            var edits = search.Open.Pop().Edits;
            var (firstCost, secondCost) = (CostIn(edits, first), CostIn(edits, second));
            if (firstCost != Time.Never && secondCost != Time.Never)
                options.Add(new(firstCost - first.Cost, secondCost - second.Cost));
        }

        return Dependency.OneOf(options);
    }

    private int CostIn(Edit edits, Party party)
    {
        while (edits.State.Agent != party.Agent && edits.Previous is { } previous)
            edits = previous;
        return lowLevel.Cost(edits.State);
    }

    private Dependency Summarise(Dependency leaves) => reasoning.Heuristic switch
    {
        _ when leaves.Least is 0 or Time.Never => leaves,
        Heuristic.Dg => Dependency.Unit,
        Heuristic.Wdg => Dependency.Weighted(leaves.Least),
        _ => leaves,
    };
}
