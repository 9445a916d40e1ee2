namespace DistributedMapf.Execution;

/// <summary>
/// An agent may not enter an index until <paramref name="Agent"/> has reached <paramref name="Index"/>. If
/// <paramref name="Pair"/> is not <see cref="Always"/>, this holds only when that other agent has won the pair.
/// </summary>
internal readonly record struct Need(int Agent, int Index, int Pair)
{
    public const int Always = -1;
}

/// <summary>Entering an index wins <paramref name="Pair"/>, unless <paramref name="Rival"/> has won it already.</summary>
internal readonly record struct Claim(int Pair, int Rival);

/// <summary>
/// The first-come-first-served policy (Su, Veerapaneni and Li, section 2.3), as a table for each agent.
/// An agent may enter its next index when every <see cref="Need"/> there is met; in the same atomic act it wins each
/// <see cref="Claim"/> there that is still open. It must win nothing while it has to wait.
/// In the lockstep model, three or more agents also step at once if each lacks only the next step of the next in the
/// ring, and no two of them claim one open pair. Thread-safe.
/// </summary>
internal sealed class ExecutionPolicy
{
    private readonly ExecutionGraph graph;
    private readonly Rows<int> edgesOf;
    private readonly Rows<int> pairsOf;

    /// <exception cref="InputException">The graph is unsafe.</exception>
    public ExecutionPolicy(ExecutionGraph graph)
    {
        GraphSafety.Check(graph);
        this.graph = graph;
        edgesOf = new(graph.Routes.AgentCount, rows =>
        {
            for (var edge = 0; edge < graph.EdgeArray.Length; edge++)
            {
                rows.Add(graph.EdgeArray[edge].From, edge);
                rows.Add(graph.EdgeArray[edge].To, edge);
            }
        });
        pairsOf = new(graph.Routes.AgentCount, rows =>
        {
            for (var pair = 0; pair < graph.PairArray.Length; pair++)
            {
                rows.Add(graph.PairArray[pair].First, pair);
                rows.Add(graph.PairArray[pair].Second, pair);
            }
        });
    }

    /// <summary>Builds one agent's table, in time linear in its size.</summary>
    public DependencyTable TableOf(int agent)
    {
        List<(int Index, Need Need)> needs = [];
        List<(int Index, Claim Claim)> claims = [];
        List<(int Index, int Agent)> waiters = [];
        foreach (var number in edgesOf[agent])
        {
            var edge = graph.EdgeArray[number];
            if (edge.To == agent)
                needs.Add((edge.ToIndex, new(edge.From, edge.FromIndex, Need.Always)));
            else
                waiters.Add((edge.FromIndex, edge.To));
        }

        foreach (var number in pairsOf[agent])
        {
            var pair = graph.PairArray[number];
            var (index, rival, rivalIndex) = pair.First == agent ? (pair.FirstIndex, pair.Second, pair.SecondIndex) : (pair.SecondIndex, pair.First, pair.FirstIndex);
            claims.Add((index, new(number, rival)));

            // The loser of an opposite run waits outside for all of it; the loser of any other follows place by place.
            for (var passed = pair.Opposite ? pair.Length : 1; passed <= pair.Length; passed++)
            {
                needs.Add((pair.Opposite ? index : index + passed - 1, new(rival, rivalIndex + passed, number)));
                waiters.Add((index + passed, rival));
            }
        }

        return new(graph.Routes.LengthOf(agent), needs, claims, [.. waiters.Distinct()]);
    }
}

/// <summary>What one agent must know to follow its route under <see cref="ExecutionPolicy"/>, by route index.</summary>
internal sealed class DependencyTable(int length, List<(int, Need)> needs, List<(int, Claim)> claims, List<(int, int)> waiters)
{
    private readonly Rows<Need> needsAt = ByIndex(length, needs);
    private readonly Rows<Claim> claimsAt = ByIndex(length, claims);
    private readonly Rows<int> waitersOn = ByIndex(length, waiters);

    /// <summary>The number of places in the route.</summary>
    public int Length => length;

    public ReadOnlySpan<Need> NeedsAt(int index) => needsAt[index];

    public ReadOnlySpan<Claim> ClaimsAt(int index) => claimsAt[index];

    /// <summary>The agents to tell when this one reaches the index: each has a need that names it.</summary>
    public ReadOnlySpan<int> WaitersOn(int index) => waitersOn[index];

    private static Rows<T> ByIndex<T>(int length, List<(int Index, T Item)> items) => new(length, rows => items.ForEach(entry => rows.Add(entry.Index, entry.Item)));
}
