namespace DistributedMapf;

/// <summary>The lower bound that guides the optimal search.</summary>
public enum Heuristic
{
    /// <summary>The cost so far alone.</summary>
    None,

    /// <summary>A vertex cover of the cardinal conflicts.</summary>
    Cg,

    /// <summary>A vertex cover of the pairs that cannot both keep their costs.</summary>
    Dg,

    /// <summary>A weighted vertex cover of what each pair must add to its cost.</summary>
    Wdg,

    /// <summary>As <see cref="Wdg"/>, but knowing how each pair's extra cost can be shared between the two.</summary>
    Shares,
}

/// <summary>How two agents that cross in open space are split. Used on grids only.</summary>
public enum RectangleReasoning
{
    /// <summary>One cell at a time.</summary>
    Off,

    /// <summary>Rectangles between whole paths (R).</summary>
    Paths,

    /// <summary>Rectangles between path segments (RM).</summary>
    Segments,

    /// <summary>Areas of any shape (GR).</summary>
    Generalized,
}

/// <summary>How two agents that meet in a narrow passage are split.</summary>
public enum CorridorReasoning
{
    /// <summary>One cell at a time.</summary>
    Off,

    /// <summary>Corridors that hold neither agent's start or goal (C).</summary>
    Basic,

    /// <summary>Basic, and single edges that act as corridors (PC).</summary>
    Pseudo,

    /// <summary>Basic, and corridors that hold starts or goals (STC).</summary>
    StartsAndGoals,

    /// <summary>All of these (GC).</summary>
    Generalized,
}

/// <summary>Which of a node's conflicts is split.</summary>
public enum ConflictOrder
{
    /// <summary>The earliest.</summary>
    Earliest,

    /// <summary>
    /// Cardinal before semi-cardinal before the rest; then target, corridor, rectangle and plain, as in the paper.
    /// </summary>
    Cardinal,

    /// <summary>The one whose children gain the most cost.</summary>
    Gain,

    /// <summary>
    /// The one whose children raised the lower bound most when they were tried, here or elsewhere in the tree.
    /// </summary>
    Lookahead,
}

/// <summary>A switch for each technique of the optimal search. The defaults are the strongest set.</summary>
public sealed record Reasoning
{
    /// <summary>The lower bound that guides the search.</summary>
    public Heuristic Heuristic { get; init; } = Heuristic.Shares;

    /// <summary>How agents that cross in open space are split.</summary>
    public RectangleReasoning Rectangles { get; init; } = RectangleReasoning.Generalized;

    /// <summary>How agents that meet in a narrow passage are split.</summary>
    public CorridorReasoning Corridors { get; init; } = CorridorReasoning.Generalized;

    /// <summary>Which conflict is split first.</summary>
    public ConflictOrder ConflictOrder { get; init; } = ConflictOrder.Lookahead;

    /// <summary>Whether a conflict at a parked agent's goal is split by that agent's arrival time.</summary>
    public bool Targets { get; init; } = true;

    /// <summary>Whether a path of equal cost and fewer conflicts is adopted instead of splitting.</summary>
    public bool Bypass { get; init; } = true;

    /// <summary>Whether mutex propagation is tried on conflicts that no other technique explains.</summary>
    public bool Mutex { get; init; } = true;

    /// <summary>Whether groups of agents that do not hinder each other are solved apart.</summary>
    public bool Independence { get; init; } = true;

    /// <summary>Whether small, tightly coupled groups are settled by a search of their joint states.</summary>
    public bool JointSearch { get; init; } = true;

    /// <summary>
    /// In continuous time: whether the second side of a split must do what the first forbids, so that the two share no
    /// plan.
    /// </summary>
    public bool Disjoint { get; init; } = true;
}
