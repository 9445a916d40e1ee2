namespace DistributedMapf.Contracts;

/// <summary>
/// One agent; the key is its index, and the id of the execution or the planning attempt. Every call is safe to repeat.
/// </summary>
[Alias("agent")]
internal interface IAgentGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>A shortest path that ignores the others, as vertices; null if the goal cannot be reached.</summary>
    [Alias("plan-alone")]
    Task<int[]?> PlanAlone(StageId stage);

    /// <summary>
    /// Takes its turn with the token of a delivery. A silo that freezes meanwhile is found by its probes, not by this
    /// time-out.
    /// </summary>
    [Alias("take-turn"), ResponseTimeout("00:10:00")]
    Task<LeaseReply> TakeTurn(StageId stage, [Immutable] byte[] token);

    /// <summary>Takes its robot's report, and clears it as far as is safe.</summary>
    [Alias("report"), ResponseTimeout("00:00:08")]
    Task<Grant> Report(RobotReport report);

    [Alias("route")]
    Task<AgentRoute> Route();
}
