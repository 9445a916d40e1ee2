namespace DistributedMapf.Execution.Tests;

/// <summary>
/// Executes a graph in every order, straight from the meaning of its edges and pairs. It sees only the public graph and
/// shares no logic with the product. A state is each agent's index and, for each pair, who entered it first.
/// </summary>
internal sealed class BruteForce
{
    private const int NoPair = -1;
    private const char NoWinner = '\0';

    private readonly Place[][] routes;
    private readonly SharedRun[] pairs;
    private readonly bool lockstep;

    // By agent and index: who must be how far before it is entered (for a pair, only if that agent has won it), and the
    // pairs that begin there.
    private readonly List<(int Agent, int Index, int Pair)>[][] needs;
    private readonly List<int>[][] entries;

    private BruteForce(ExecutionGraph graph)
    {
        routes = [.. graph.Names.Select((_, agent) => graph.RouteOf(agent).ToArray())];
        (pairs, lockstep) = ([.. graph.Pairs], graph.Model == ExecutionModel.Lockstep);
        needs = [.. routes.Select(route => route.Select(_ => new List<(int, int, int)>()).ToArray())];
        entries = [.. routes.Select(route => route.Select(_ => new List<int>()).ToArray())];
        foreach (var edge in graph.Edges)
            needs[edge.To][edge.ToIndex].Add((edge.From, edge.FromIndex, NoPair));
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
            var movers = Unfinished(state)
                .OrderByDescending(agent => speeds[agent] * random.NextDouble())
                .Select(agent => Movers(state, agent))
                .FirstOrDefault(movers => movers is not null);
            var fault = FaultOf(state, canMove: movers is not null);
            if (fault is not null || movers is null)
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

        if (canMove || !Unfinished(state).Any())
            return null;
        return $"deadlock at {string.Join(' ', state[..routes.Length].Select(index => (int)index))}";
    }

    private IEnumerable<int> Unfinished(string state) => Enumerable.Range(0, routes.Length).Where(agent => state[agent] + 1 < routes[agent].Length);

    /// <summary>The agent alone if it can move, or a rotation that it can make with others, or null.</summary>
    private List<int>? Movers(string state, int agent)
    {
        List<int> chain = [agent];
        while (true)
        {
            // In a rotation each agent lacks one step of one other, and nothing else.
            var last = chain[^1];
            int? awaited = null;
            foreach (var (other, index, pair) in needs[last][state[last] + 1])
            {
                var isInForce = pair == NoPair || state[routes.Length + pair] == WonBy(other);
                if (!isInForce || state[other] >= index)
                    continue;
                if (!lockstep || state[other] + 1 != index || (awaited is not null && awaited != other))
                    return null;
                awaited = other;
            }

            if (awaited is not { } ahead)
                return chain.Count == 1 ? chain : null;
            if (chain.Contains(ahead))
                return ahead == agent && chain.Count > 2 && !TwoEnterOnePair(state, chain) ? chain : null;
            chain.Add(ahead);
        }
    }

    private static char WonBy(int agent) => (char)(agent + 1);

    private bool TwoEnterOnePair(string state, List<int> movers) => movers
        .SelectMany(agent => entries[agent][state[agent] + 1])
        .CountBy(pair => pair)
        .Any(count => count.Value > 1);

    private string Step(string state, List<int> movers)
    {
        var next = state.ToCharArray();
        foreach (var agent in movers)
        {
            next[agent]++;
            foreach (var pair in entries[agent][next[agent]])
            {
                if (next[routes.Length + pair] == NoWinner)
                    next[routes.Length + pair] = WonBy(agent);
            }
        }

        // Once both are through a pair, who won it no longer matters; forgetting it merges states.
        for (var number = 0; number < pairs.Length; number++)
        {
            var pair = pairs[number];
            if (next[pair.First] >= pair.FirstIndex + pair.Length && next[pair.Second] >= pair.SecondIndex + pair.Length)
                next[routes.Length + number] = NoWinner;
        }

        return new(next);
    }
}
