using System.Runtime.InteropServices;
using DistributedMapf.Planning.Covering;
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
    private const int MostRemembered = 1 << 15;

    private static readonly Reasoning PairReasoning =
        new() { Heuristic = Heuristic.None, ConflictOrder = ConflictOrder.Gain };

    // It has counters of its own, so that its nodes do not count as the group's.
    private readonly TreeSearch search = new(lowLevel, splitter, PairReasoning, new(), seed: 0);
    private readonly FingerprintCache<Dependency> known = new(MostRemembered);
    private readonly List<CostPair> options = [];

    /// <summary>What two agents must add to the costs of their paths, which must be their cheapest.</summary>
    public Dependency Solve(ConflictingAgent first, ConflictingAgent second)
    {
        var key = ConstrainedAgent.KeyOf(first.State, second.State);
        if (known.Find(key) is { } dependency)
        {
            lowLevel.Counters[Counter.PairMemoHits]++;
            return dependency;
        }

        lowLevel.Counters[Counter.PairSolves]++;
        var cost = (long)first.Cost + second.Cost;
        Search(first, second, cost);
        var canKeepCosts = search.Ceiling == cost;
        return known.Store(key, canKeepCosts ? Dependency.None : Coarsen(DependencyOfLeaves(first, second)));
    }

    private void Search(ConflictingAgent first, ConflictingAgent second, long cost)
    {
        var firstEdit = new NodeEdit(first.State, first.Path, null);
        var bothEdits = new NodeEdit(second.State, second.Path, firstEdit);
        search.Reset([first.Agent, second.Agent]);
        search.Open.Push(new(bothEdits, cost, 0, Evaluated: false));

        // DG asks only whether the cost must rise, and not by how much.
        var sufficientBound = reasoning.Heuristic == Heuristic.Dg ? cost + 1 : long.MaxValue;
        for (var step = 0; step < MostSteps; step++)
        {
            if (search.Solution is not null || search.Open.Bound >= sufficientBound)
                return;
            search.Step();
        }
    }

    private Dependency DependencyOfLeaves(ConflictingAgent first, ConflictingAgent second)
    {
        options.Clear();
        if (search.Solution is [var firstPath, var secondPath])
            options.Add(new(firstPath.Length - first.Path.Length, secondPath.Length - second.Path.Length));
        while (search.Open.Count > 0)
        {
            var edits = search.Open.Pop().Edits;
            var firstCost = CostIn(edits, first.Agent);
            var secondCost = CostIn(edits, second.Agent);
            if (firstCost != Time.Never && secondCost != Time.Never)
                options.Add(new(firstCost - first.Cost, secondCost - second.Cost));
        }

        return Dependency.OneOf(CollectionsMarshal.AsSpan(options));
    }

    /// <summary>An agent's least cost under its newest edit in the chain.</summary>
    private int CostIn(NodeEdit edits, int agent)
    {
        while (edits.State.Agent != agent && edits.Previous is { } previous)
            edits = previous;
        return lowLevel.Cost(edits.State);
    }

    /// <summary>Drops what the chosen heuristic does not use: DG keeps no weight, and WDG not who pays it.</summary>
    private Dependency Coarsen(Dependency exact) => reasoning.Heuristic switch
    {
        _ when exact.Least is 0 or Time.Never => exact,
        Heuristic.Dg => Dependency.Unit,
        Heuristic.Wdg => Dependency.Weighted(exact.Least),
        _ => exact,
    };
}
