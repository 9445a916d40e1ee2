using Orleans.Concurrency;

namespace DistributedMapf.Contracts;

/// <summary>How far a robot may drive.</summary>
/// <param name="Cleared">The furthest route index that it may enter. It never falls.</param>
/// <param name="WaitsFor">The agent that keeps it from going as far as it asked, if any.</param>
[GenerateSerializer, Immutable, Alias("clearance")]
internal readonly record struct Clearance(int Cleared, int? WaitsFor);

/// <summary>One agent; the key is its index, and the id of the execution or the planning attempt.</summary>
[Alias("agent")]
internal interface IAgentGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>A shortest path that ignores the others, as vertices; null if the goal cannot be reached.</summary>
    [Alias("plan-alone")]
    Task<int[]?> PlanAlone(StageId stage);

    /// <summary>
    /// Takes the index that the robot has reached, tells the agents that wait for it, and clears the robot as far
    /// towards <paramref name="wanted"/> as is safe. A repeated or late report does no harm.
    /// </summary>
    [Alias("report")]
    Task<Clearance> Report(int reached, int wanted);

    /// <summary>The index that this agent has reached. If that is short of <paramref name="index"/>, the waiter is told when it gets there.</summary>
    [Alias("follow"), AlwaysInterleave]
    Task<int> Follow(int waiter, int index);

    /// <summary>Hears that another agent has reached an index.</summary>
    [Alias("tell"), AlwaysInterleave]
    Task Tell(int agent, int reached);

    [Alias("dismiss")]
    Task Dismiss();
}

/// <summary>Before entering <paramref name="Index"/>, an agent needs another to have reached an index of its own.</summary>
/// <param name="Index">The index that waits.</param>
/// <param name="Agent">The agent waited for.</param>
/// <param name="Reached">The index that it must reach.</param>
/// <param name="Pair">The pair that the other agent must have won for this to hold; negative if it always holds.</param>
[GenerateSerializer, Immutable, Alias("need")]
internal readonly record struct RouteNeed(int Index, int Agent, int Reached, int Pair);

/// <summary>Entering <paramref name="Index"/> wins <paramref name="Pair"/>, unless the other agent was there first.</summary>
[GenerateSerializer, Immutable, Alias("claim")]
internal readonly record struct RouteClaim(int Index, int Pair);

/// <summary>One agent's part of a graph. Needs and claims are in order of index.</summary>
[GenerateSerializer, Immutable, Alias("route-orders")]
internal sealed record RouteOrders(int Length, RouteNeed[] Needs, RouteClaim[] Claims);

/// <summary>One run of a graph; the key is its id. It deals out the routes, and is the one place where pairs are decided.</summary>
[Alias("execution")]
internal interface IExecutionGrain : IGrainWithStringKey
{
    /// <summary>Takes the graph of a simulation stage, which must be strict.</summary>
    [Alias("open"), ResponseTimeout("00:10:00")]
    Task Open(StageId stage);

    /// <summary>An agent's orders. They are given once: an agent that asks again has lost its state.</summary>
    [Alias("enlist")]
    Task<RouteOrders> Enlist(int agent);

    /// <summary>Gives the agent all of the pairs or none, and answers those that another agent has won.</summary>
    [Alias("claim")]
    Task<int[]> Claim(int agent, [Immutable] int[] pairs);

    /// <summary>Ends the run and dismisses its agents.</summary>
    [Alias("close")]
    Task Close();
}
