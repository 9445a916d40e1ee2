namespace DistributedMapf.Execution;

/// <summary>Shows why the groups of a TPG or BTPG are not paired. It needs only the graph. Not thread-safe.</summary>
public sealed class GraphExplainer
{
    private const int StepBudget = 2_000_000;

    private readonly GroupedGraph grouped;
    private readonly RouteSet routes;
    private GroupChecker? checker;

    /// <summary>Finds the graph's groups.</summary>
    /// <exception cref="InputException">The graph is an ADG, is unsafe, or has a pair that is not a whole group.</exception>
    public GraphExplainer(ExecutionGraph graph)
    {
        ArgumentNullException.ThrowIfNull(graph);
        if (graph.Kind == GraphKind.Adg)
            throw new InputException("an ADG has no groups to explain; build a BTPG", graph.Origin?.File);
        GraphSafety.CheckOrders(graph);
        grouped = GroupedGraph.Of(graph) ?? throw new InputException("the graph has a pair that is not one whole group, so it cannot be explained", graph.Origin?.File);
        routes = graph.Routes;
    }

    /// <summary>Explains each fixed group between two agents, in planned order.</summary>
    /// <exception cref="InputException">There is no such agent.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public IReadOnlyList<GroupExplanation> Explain(int agent, int otherAgent, CancellationToken cancellation = default)
    {
        if ((uint)agent >= routes.AgentCount || (uint)otherAgent >= routes.AgentCount || agent == otherAgent)
            throw new InputException($"name two different agents from 0 to {routes.AgentCount - 1}, not {agent} and {otherAgent}");
        var groups = grouped.Blocking.Groups;
        return [.. Enumerable.Range(0, groups.Length).Reverse().Where(group => !grouped.IsPaired[group] && Joins(groups[group])).Select(group => ExplainGroup(group, cancellation))];

        bool Joins(Group group) => (routes.AgentOf[group.First], routes.AgentOf[group.Second]) is var ends && (ends == (agent, otherAgent) || ends == (otherAgent, agent));
    }

    private GroupExplanation ExplainGroup(int number, CancellationToken cancellation)
    {
        var group = grouped.Blocking.Groups[number];
        if (group.Bar == Bar.DoublesBack)
            return Describe(group, FixedReason.DoublesBack, "a route doubles back there, so the shared places form no single run");
        if (group.Bar == Bar.StartOrGoal)
            return Describe(group, FixedReason.StartOrGoal, routes.IsStart(group.First) ? $"agent {NameAt(group.First)} starts there" : $"agent {NameAt(group.Second)} ends there");

        var finding = Search(number, cancellation);
        if (finding.Witness is not { } witness)
        {
            return finding.IsSafe
                ? Describe(group, FixedReason.NoDeadlock, "it could be paired, but the options, a limit or its harm under delays left it fixed")
                : Describe(group, FixedReason.Undecided, "the search could not tell whether pairing it is safe");
        }

        return Describe(group, FixedReason.Deadlock, $"if agent {NameAt(group.Second)} could go first, they could deadlock:\n  {string.Join("\n  ", DeadlockReport.Waits(routes, witness))}") with
        {
            Deadlock = Array.ConvertAll(witness, position => new StuckAgent(routes.AgentOf[position], routes.IndexOf(position))),
        };
    }

    private Finding Search(int group, CancellationToken cancellation)
    {
        // Clocks that leave edges out cannot give one back, so they are built without it, and cannot show that it is safe.
        if (!Clocks.AreExact(routes))
            return grouped.CreateChecker(StepBudget, group, cancellation).CheckAndOpen(group, cancellation) with { IsSafe = false };

        // A cancelled review leaves its checker half changed, so it is kept only on success.
        var current = checker ?? grouped.CreateChecker(StepBudget, null, cancellation);
        checker = null;
        var finding = current.Review(group, thorough: true, cancellation);
        checker = current;
        return finding;
    }

    private GroupExplanation Describe(Group group, FixedReason reason, string why)
    {
        var (from, to) = (routes.Places[routes.PlaceOf[group.First]], routes.Places[routes.PlaceOf[group.First + group.Length - 1]]);
        var where = group.Length == 1 ? $"{from}" : $"the {group.Length} places from {from} to {to}";
        return new()
        {
            Group = group.ToRun(routes),
            Reason = reason,
            Message = $"agent {NameAt(group.First)} (step {routes.TimeOf[group.First]}) passes {where} before agent {NameAt(group.Second)} (step {routes.TimeOf[group.Second]}): {why}",
        };
    }

    private string NameAt(int visit) => routes.Names[routes.AgentOf[visit]];
}
