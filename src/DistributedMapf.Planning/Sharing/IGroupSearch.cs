namespace DistributedMapf.Planning.Sharing;

/// <summary>
/// What <see cref="SharedTreeWorker{TNode, TPath}"/> needs of a best-first search for one group's optimal plan.
/// Every plan cheaper than <see cref="Ceiling"/> that lies below a node it was given must lie below an open node.
/// </summary>
/// <typeparam name="TNode">
/// An open node. Among nodes that rank equally, the one pushed last is popped first.
/// </typeparam>
/// <typeparam name="TPath">See <see cref="PathFormat{TPath}"/>.</typeparam>
internal interface IGroupSearch<TNode, TPath>
{
    /// <summary>The least bound of the open nodes; above any plan's cost if there are none.</summary>
    long Bound { get; }

    /// <summary>The cost of the best plan known, here or elsewhere. It falls when the tree finds a plan.</summary>
    long Ceiling { get; set; }

    /// <summary>Whether steps also go to a search of the group's joint states.</summary>
    bool RunsJointSearch { get; set; }

    /// <summary>
    /// Whether the joint search has finished, which settles the whole group and not only these nodes.
    /// </summary>
    bool IsSettled { get; }

    /// <summary>Whether the group is settled, or no open node is below the ceiling.</summary>
    bool IsDone { get; }

    /// <summary>Does a small piece of work. It is called only while the search is not done.</summary>
    void Step();

    /// <summary>The best plan found here, a path for each member; empty if there is none.</summary>
    TPath[] BestPlan();

    TNode Pop();

    void Push(TNode node);

    SerializedNodes Serialize(List<TNode> nodes);

    /// <summary>Adds nodes that a search of the same group has serialized, in their order.</summary>
    void PushAll(SerializedNodes nodes);

    /// <summary>About that many nodes at most, below which all the open nodes lie.</summary>
    SerializedNodes Snapshot(int mostNodes);
}
