using DistributedMapf.Planning;

namespace DistributedMapf.Grains;

/// <summary>
/// One agent. During execution it follows <see cref="Execution.ExecutionPolicy"/> for its own route: being cleared to an
/// index counts as entering it, and others go by the index that its robot has reported. It asks another agent how far
/// that one is only when it needs to know, and is then told when the other gets there.
/// </summary>
[GrainType("agent")]
internal sealed class AgentGrain(Workshop workshop) : Grain, IAgentGrain
{
    private readonly Dictionary<int, int> progressOfOthers = [];
    private readonly Dictionary<int, int> waiters = [];
    private readonly HashSet<int> lostPairs = [];
    private RouteOrders? orders;
    private int reached;
    private int cleared;

    // The first need and claim beyond the clearance.
    private int nextNeed;
    private int nextClaim;

    private int Index => (int)this.GetPrimaryKeyLong(out _);

    private string Fleet
    {
        get
        {
            this.GetPrimaryKeyLong(out var fleet);
            return fleet ?? "";
        }
    }

    public async Task<int[]?> PlanAlone(StageId stage)
    {
        DeactivateOnIdle();
        var local = await workshop.OpenAsync(stage);
        var agent = Index;
        return await local.RunAsync(_ => ((SolveComputation)local.Computation).PlanAlone(agent));
    }

    public async Task<Clearance> Report(int reached, int wanted)
    {
        GrainHosting.DropPlacementHint();
        var route = orders ??= await GrainFactory.GetGrain<IExecutionGrain>(Fleet).Enlist(Index);
        DelayDeactivation(ExecutionGrain.Patience);
        if (reached > cleared)
            throw new RefusalException(Refusal.BadInput, $"agent {Index} reports index {reached}, but is cleared only to {cleared}");
        this.reached = Math.Max(this.reached, reached);
        await Task.WhenAll(waiters.Where(waiter => waiter.Value <= this.reached).ToList().Select(TellAsync));
        while (cleared < Math.Min(wanted, route.Length - 1))
        {
            if (await TryEnterAsync(route, cleared + 1) is { } blocker)
                return new(cleared, blocker);
        }

        return new(cleared, null);
    }

    public Task<int> Follow(int waiter, int index)
    {
        if (reached < index)
            waiters[waiter] = index;
        return Task.FromResult(reached);
    }

    public Task Tell(int agent, int reached)
    {
        Hear(agent, reached);
        return Task.CompletedTask;
    }

    public Task Dismiss()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    private IAgentGrain Other(int agent) => GrainFactory.GetGrain<IAgentGrain>(agent, Fleet);

    private void Hear(int agent, int index) => progressOfOthers[agent] = Math.Max(index, progressOfOthers.GetValueOrDefault(agent));

    private async Task TellAsync(KeyValuePair<int, int> waiter)
    {
        await Other(waiter.Key).Tell(Index, reached);

        // Meanwhile it may have asked for a later index.
        ((ICollection<KeyValuePair<int, int>>)waiters).Remove(waiter);
    }

    /// <summary>Clears the next index, or answers whom it waits for. An agent that has to wait wins no pair.</summary>
    private async Task<int?> TryEnterAsync(RouteOrders route, int index)
    {
        var needs = route.Needs.Skip(nextNeed).TakeWhile(need => need.Index == index).ToList();
        var claims = route.Claims.Skip(nextClaim).TakeWhile(claim => claim.Index == index).ToList();
        int[] lost;
        do
        {
            foreach (var need in needs.Where(need => need.Pair < 0 || lostPairs.Contains(need.Pair)))
            {
                if (!await IsMetAsync(need))
                    return need.Agent;
            }

            int[] open = [.. claims.Select(claim => claim.Pair).Where(pair => !lostPairs.Contains(pair))];
            lost = open.Length == 0 ? [] : await GrainFactory.GetGrain<IExecutionGrain>(Fleet).Claim(Index, open);
            lostPairs.UnionWith(lost);
        }
        while (lost.Length > 0);
        (cleared, nextNeed, nextClaim) = (index, nextNeed + needs.Count, nextClaim + claims.Count);
        return null;
    }

    private async ValueTask<bool> IsMetAsync(RouteNeed need)
    {
        if (progressOfOthers.GetValueOrDefault(need.Agent) < need.Reached)
            Hear(need.Agent, await Other(need.Agent).Follow(Index, need.Reached));
        return progressOfOthers.GetValueOrDefault(need.Agent) >= need.Reached;
    }
}
