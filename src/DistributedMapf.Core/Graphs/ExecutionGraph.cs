namespace DistributedMapf;

/// <summary>The kinds of execution graph.</summary>
public enum GraphKind
{
    /// <summary>Bidirectional temporal plan graph: where it is safe, whoever comes first passes first.</summary>
    Btpg,

    /// <summary>Temporal plan graph: agents pass each place in the planned order.</summary>
    Tpg,

    /// <summary>Action dependency graph: the planned order, as dependencies between actions. Always strict.</summary>
    Adg,
}

/// <summary>What the robots that follow a graph can do.</summary>
public enum ExecutionModel
{
    /// <summary>
    /// An agent enters a place only after the agent before it has reached its next one, as real robots must.
    /// </summary>
    Strict,

    /// <summary>A ring of three or more agents may also step at once, as in the papers.</summary>
    Lockstep,
}

/// <summary>
/// Agent <paramref name="To"/> may enter <paramref name="ToIndex"/> only once agent <paramref name="From"/> has reached
/// <paramref name="FromIndex"/>.
/// </summary>
/// <param name="From">The agent that is waited for.</param>
/// <param name="FromIndex">An index in its route.</param>
/// <param name="To">The agent that waits.</param>
/// <param name="ToIndex">An index in its route.</param>
public readonly record struct GraphEdge(int From, int FromIndex, int To, int ToIndex);

/// <summary>A run of places that two agents share. As one of a graph's pairs, either agent may take it first.</summary>
/// <param name="First">The agent that the plan sends first.</param>
/// <param name="FirstIndex">Its lowest route index in the run.</param>
/// <param name="Second">The other agent.</param>
/// <param name="SecondIndex">Its lowest route index in the run.</param>
/// <param name="Length">The number of places.</param>
/// <param name="Opposite">Whether the agents pass them in opposite directions.</param>
public readonly record struct SharedRun(
    int First,
    int FirstIndex,
    int Second,
    int SecondIndex,
    int Length,
    bool Opposite);

/// <summary>
/// A plan freed from its clock: routes, and the rules that keep agents apart however late they run. Immutable.
/// </summary>
public sealed class ExecutionGraph
{
    internal ExecutionGraph(
        GraphKind kind,
        ExecutionModel model,
        RouteSet routes,
        GraphEdge[] edges,
        SharedRun[] pairs,
        Origin? origin = null)
    {
        Kind = kind;
        Model = model;
        Routes = routes;
        EdgeArray = edges;
        PairArray = pairs;
        Origin = origin;
    }

    /// <summary>What kind of graph it is.</summary>
    public GraphKind Kind { get; }

    /// <summary>The model in which it is free of deadlock.</summary>
    public ExecutionModel Model { get; }

    /// <summary>The agents' names, in order.</summary>
    public IReadOnlyList<string> Names => Routes.Names;

    /// <summary>The orders that always hold.</summary>
    public IReadOnlyList<GraphEdge> Edges => EdgeArray.AsReadOnly();

    /// <summary>The runs that go to whichever agent enters first.</summary>
    public IReadOnlyList<SharedRun> Pairs => PairArray.AsReadOnly();

    /// <summary>What was skipped in the graph's file, with its lines.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal RouteSet Routes { get; }

    internal GraphEdge[] EdgeArray { get; }

    internal SharedRun[] PairArray { get; }

    internal Origin? Origin { get; }

    /// <summary>A copy of an agent's route: its path without waits, unless this is an ADG that keeps them.</summary>
    public IReadOnlyList<Place> RouteOf(int agent) =>
        Array.ConvertAll(Routes.PlacesOf(agent).ToArray(), id => Routes.Places[id]);

    /// <summary>A copy of the planned arrival time at each place of an agent's route.</summary>
    public IReadOnlyList<int> TimesOf(int agent) => Routes.TimesOf(agent).ToArray();
}
