using System.Diagnostics;
using DistributedMapf.Planning.Independence;

namespace DistributedMapf.Planning.Sharing;

/// <summary>
/// The coordinator's side of an optimal search, in either model of time. It has two phases in turn. One worker divides
/// the agents into independent groups and solves the easy ones. When that meets a hard group, all workers search the
/// group's <see cref="SharedTree{TPath}"/>, and then dividing goes on.
/// Invariant: no plan costs less than <see cref="LowerBound"/>, which never falls.
/// </summary>
/// <typeparam name="TPath">See <see cref="PathFormat{TPath}"/>.</typeparam>
/// <param name="format">Gives the cost of a path.</param>
/// <param name="outcome">Is told if there is no plan.</param>
internal sealed class OptimalityProof<TPath>(PathFormat<TPath> format, SearchOutcome outcome)
{
    public long LowerBound { get; private set; }

    /// <summary>The tree of the hard group; null while the agents are being divided.</summary>
    public SharedTree<TPath>? Tree { get; private set; }

    /// <summary>Whether someone keeps checkpoints. Snapshots cost time, so workers make them only then.</summary>
    public bool WantsSnapshots { get; set; }

    public void RaiseBound(long bound) => LowerBound = Math.Max(LowerBound, bound);

    /// <summary>Turns to a hard group, with the root of its tree or the nodes of a checkpoint.</summary>
    public void BeginTree(int[] members, IEnumerable<SerializedNodes> openNodes, TPath[] bestPlan)
    {
        Debug.Assert(Tree is null, "One tree is searched at a time.");
        Tree = new(format, members, openNodes, bestPlan);
    }

    /// <summary>
    /// An idle worker's next lease in the tree; null if there is no tree, or nothing in it to search.
    /// </summary>
    public TreeRequest? NextSearch(int worker, IEnumerable<int> workers) => Tree?.Next(worker, workers, WantsSnapshots);

    /// <summary>Takes in the result of a lease of independence detection.</summary>
    /// <param name="division">Where it ended.</param>
    /// <param name="paths">The paths as it left them.</param>
    /// <param name="hardGroupPlan">The best plan that it found for a hard group; empty if it found none.</param>
    public void MergeDivision(DivisionResult division, IGroupPaths<TPath> paths, TPath[] hardGroupPlan)
    {
        RaiseBound(paths.Cost);
        if (division.Status == DivisionStatus.Unreachable)
            outcome.Unreachable(division.UnreachableAgent);
        else if (division.Status == DivisionStatus.Unsolvable)
            outcome.Unsolvable(division.Group);
        else if (division.Root is { } root)
            BeginTree(division.Group, [root], hardGroupPlan);
    }

    /// <summary>Takes in a reply, unless the tree that its lease was for has been finished meanwhile.</summary>
    public void MergeSearch(int worker, SharedTree<TPath>? leasedTree, TreeReply<TPath> reply)
    {
        if (leasedTree == Tree)
            Tree?.Merge(worker, reply);
    }

    public void Lose(int worker) => Tree?.Lose(worker);

    /// <summary>Raises the lower bound by the tree's and, once the tree is done, adopts its plan.</summary>
    public void Update(IGroupPaths<TPath> paths)
    {
        if (Tree is not { } tree)
            return;
        if (tree.IsUnsolvable)
        {
            outcome.Unsolvable(tree.Members);
            return;
        }

        var costOfOthers = paths.Cost - paths.CostOf(tree.Members);
        RaiseBound(costOfOthers + tree.Bound);
        if (!tree.IsDone)
            return;
        paths.Adopt(tree.Members, tree.BestPlan);
        Tree = null;
        Debug.Assert(paths.Cost <= LowerBound, "The groups' paths are optimal, so their cost is a lower bound.");
    }
}
