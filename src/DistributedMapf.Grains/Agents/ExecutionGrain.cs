using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>Entering one place can decide several pairs, each with another rival. One grain decides them all, so that is all or nothing.</summary>
[GrainType("execution")]
internal sealed class ExecutionGrain(Workshop workshop) : Grain, IExecutionGrain
{
    /// <summary>How long the grains of an execution keep their state after their last call.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromHours(1);

    private readonly Dictionary<int, int> winners = [];
    private readonly HashSet<int> enlisted = [];
    private ExecutionPolicy? policy;

    private ExecutionPolicy Policy
    {
        get
        {
            DelayDeactivation(Patience);
            return policy ?? throw new RefusalException(Refusal.Lost, "the execution has lost its state");
        }
    }

    public async Task Open(StageId stage)
    {
        var local = await workshop.OpenAsync(stage);
        if (local.Request is not SimulationRequest { Graph: { Model: ExecutionModel.Strict } graph })
            throw new JobFaultException(JobFailure.BadInput, "agent grains follow strict graphs only; plan with --rotations forbid");
        policy ??= await local.RunAsync(_ => new ExecutionPolicy(graph));
    }

    public Task<RouteOrders> Enlist(int agent)
    {
        var table = Policy.TableOf(agent);
        if (!enlisted.Add(agent))
            throw new RefusalException(Refusal.Lost, $"agent {agent} has lost its state");
        List<RouteNeed> needs = [];
        List<RouteClaim> claims = [];
        for (var index = 1; index < table.Length; index++)
        {
            foreach (var need in table.NeedsAt(index))
                needs.Add(new(index, need.Agent, need.Index, need.Pair));
            foreach (var claim in table.ClaimsAt(index))
                claims.Add(new(index, claim.Pair));
        }

        return Task.FromResult(new RouteOrders(table.Length, [.. needs], [.. claims]));
    }

    public Task<int[]> Claim(int agent, int[] pairs)
    {
        _ = Policy;
        var lost = Array.FindAll(pairs, pair => winners.GetValueOrDefault(pair, agent) != agent);
        foreach (var pair in lost.Length == 0 ? pairs : [])
            winners[pair] = agent;
        return Task.FromResult(lost);
    }

    public Task Close()
    {
        foreach (var agent in enlisted)
            GrainFactory.GetGrain<IAgentGrain>(agent, this.GetPrimaryKeyString()).Dismiss().Ignore();
        DeactivateOnIdle();
        return Task.CompletedTask;
    }
}
