namespace DistributedMapf.Execution.Tests;

/// <summary>
/// Executes a graph in every order, straight from the meaning of its edges and pairs. It sees only the public graph and
/// shares no logic with the product. A state is each agent's index and, for each pair, who entered it first.
/// </summary>
internal sealed class BruteForce
{
    private readonly Place[][] routes;
    private readonly SharedRun[] pairs;
    private readonly bool lockstep;
    private readonly List<(int Agent, int Index, int Pair)>[][] needs;
    private readonly List<int>[][] entries;

    private BruteForce(ExecutionGraph graph)
    {
        routes = [.. graph.Names.Select((_, agent) => graph.RouteOf(agent).ToArray())];
        (pairs, lockstep) = ([.. graph.Pairs], graph.Model == ExecutionModel.Lockstep);
        needs = [.. routes.Select(route => route.Select(_ => new List<(int, int, int)>()).ToArray())];
        entries = [.. routes.Select(route => route.Select(_ => new List<int>()).ToArray())];
        foreach (var edge in graph.Edges)
            needs[edge.To][edge.ToIndex].Add((edge.From, edge.FromIndex, -1));
        foreach (var (number, pair) in pairs.Index())
        {
            entries[pair.First][pair.FirstIndex].Add(number);
            entries[pair.Second][pair.SecondIndex].Add(number);
            foreach (var (first, second) in Orders.Steps(pair))
            {
                needs[pair.Second][second].Add((pair.First, first + 1, number));
                needs[pair.First][first].Add((pair.Second, second + 1, number));
            }
        }
    }

    /// <summary>A collision or deadlock that some order of moves reaches, or null.</summary>
    public static string? FindFault(ExecutionGraph graph) => new BruteForce(graph).Explore();

    /// <summary>The same for random orders only, in which some agents rush far ahead.</summary>
    public static string? FindFaultAtRandom(ExecutionGraph graph, int runs)
    {
        var oracle = new BruteForce(graph);
        return Enumerable.Range(0, runs).Select(seed => oracle.Wander(new(seed))).FirstOrDefault(fault => fault is not null);
    }

    // A state is a string, so that it can be a key: the indices, then for each pair its winner plus one.
    private string Start => new('\0', routes.Length + pairs.Length);

    private string? Explore()
    {
        HashSet<string> seen = [Start];
        Stack<string> open = new(seen);
        while (open.TryPop(out var state))
        {
            var moves = Unfinished(state).Select(agent => Movers(state, agent)).OfType<List<int>>().ToList();
            if (FaultOf(state, moves.Count > 0) is { } fault)
                return fault;
            foreach (var next in moves.Select(movers => Step(state, movers)).Where(seen.Add))
                open.Push(next);
        }

        return null;
    }

    private string? Wander(Random random)
    {
        var speeds = routes.Select(_ => Math.Pow(30, random.Next(3))).ToArray();
        for (var state = Start; ;)
        {
            var movers = Unfinished(state).OrderByDescending(agent => speeds[agent] * random.NextDouble()).Select(agent => Movers(state, agent)).FirstOrDefault(movers => movers is not null);
            if (FaultOf(state, movers is not null) is var fault && (fault is not null || movers is null))
                return fault;
            state = Step(state, movers);
        }
    }

    private string? FaultOf(string state, bool canMove)
    {
        for (var agent = 0; agent < routes.Length; agent++)
        {
            for (var other = 0; other < agent; other++)
            {
                if (routes[agent][state[agent]] == routes[other][state[other]])
                    return $"collision of {other} and {agent} at {routes[agent][state[agent]]}";
            }
        }

        return !canMove && Unfinished(state).Any() ? $"deadlock at {string.Join(' ', state[..routes.Length].Select(index => (int)index))}" : null;
    }

    private IEnumerable<int> Unfinished(string state) => Enumerable.Range(0, routes.Length).Where(agent => state[agent] + 1 < routes[agent].Length);

    private List<int>? Movers(string state, int agent)
    {
        for (List<int> ring = [agent]; ;)
        {
            (int Agent, int Index)? lacking = null;
            foreach (var (other, index, pair) in needs[ring[^1]][state[ring[^1]] + 1])
            {
                if (state[other] >= index || (pair >= 0 && state[routes.Length + pair] != other + 1))
                    continue;
                if (!lockstep || state[other] + 1 != index || (lacking is not null && lacking != (other, index)))
                    return null;
                lacking = (other, index);
            }

            if (lacking is not { Agent: var ahead })
                return ring.Count == 1 ? ring : null;
            if (ring.Contains(ahead))
                return ahead == agent && ring.Count > 2 && !TwoEnterOnePair(state, ring) ? ring : null;
            ring.Add(ahead);
        }
    }

    private bool TwoEnterOnePair(string state, List<int> ring) =>
        ring.SelectMany(agent => entries[agent][state[agent] + 1]).CountBy(pair => pair).Any(count => count.Value > 1);

    private string Step(string state, List<int> movers)
    {
        var next = state.ToCharArray();
        foreach (var agent in movers)
        {
            foreach (var pair in entries[agent][++next[agent]])
                next[routes.Length + pair] = next[routes.Length + pair] == 0 ? (char)(agent + 1) : next[routes.Length + pair];
        }

        // Once both are through a pair, who won it no longer matters; forgetting it merges states.
        for (var number = 0; number < pairs.Length; number++)
        {
            var pair = pairs[number];
            if (next[pair.First] >= pair.FirstIndex + pair.Length && next[pair.Second] >= pair.SecondIndex + pair.Length)
                next[routes.Length + number] = '\0';
        }

        return new(next);
    }
}
