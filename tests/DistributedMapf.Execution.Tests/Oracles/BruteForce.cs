namespace DistributedMapf.Execution.Tests;

/// <summary>
/// Executes a graph in every order, straight from the meaning of its edges and pairs. It sees only the public graph and
/// shares no logic with the product. A state is each agent's index and then, for each pair, who entered it first. It is
/// kept as characters, so that a set of strings can hold the states that have been seen.
/// </summary>
internal sealed class BruteForce
{
    private const int NoPair = -1;
    private const char NoWinner = '\0';

    // By agent and index: a number for the place.
    private readonly int[][] routes;
    private readonly Place[] places;
    private readonly SharedRun[] pairs;
    private readonly bool lockstep;

    // By agent and index: who must be how far before it is entered (for a pair, only if that agent has won it), and the
    // pairs that begin there.
    private readonly List<(int Agent, int Index, int Pair)>[][] needs;
    private readonly List<int>[][] entries;

    // What FindMove found, and the state that Step made of it.
    private readonly List<int> movers = [];
    private readonly char[] next;

    private BruteForce(ExecutionGraph graph)
    {
        var placed = graph.Names.Select((_, agent) => graph.RouteOf(agent)).ToArray();
        places = [.. placed.SelectMany(route => route).Distinct()];
        routes = [.. placed.Select(route => route.Select(place => Array.IndexOf(places, place)).ToArray())];
        pairs = [.. graph.Pairs];
        lockstep = graph.Model == ExecutionModel.Lockstep;
        next = new char[routes.Length + pairs.Length];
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

    private string Start => new('\0', next.Length);

    /// <summary>A collision or deadlock that some order of moves reaches, or null.</summary>
    public static string? FindFault(ExecutionGraph graph) => new BruteForce(graph).Explore();

    /// <summary>The same for random orders only, in which some agents rush far ahead.</summary>
    public static string? FindFaultAtRandom(ExecutionGraph graph, int runs)
    {
        var oracle = new BruteForce(graph);
        return Enumerable.Range(0, runs)
            .Select(seed => oracle.PlayAtRandom(new(seed)))
            .FirstOrDefault(fault => fault is not null);
    }

    private static char WonBy(int agent) => (char)(agent + 1);

    private string? Explore()
    {
        HashSet<string> seen = [Start];
        var seenSpans = seen.GetAlternateLookup<ReadOnlySpan<char>>();
        Stack<string> open = new(seen);
        while (open.TryPop(out var state))
        {
            var canMove = false;
            for (var agent = 0; agent < routes.Length; agent++)
            {
                if (!FindMove(state, agent))
                    continue;
                canMove = true;
                Step(state);
                if (seenSpans.Contains(next))
                    continue;
                var unseen = new string(next);
                seen.Add(unseen);
                open.Push(unseen);
            }

            if (FaultOf(state, canMove) is { } fault)
                return fault;
        }

        return null;
    }

    private string? PlayAtRandom(Random random)
    {
        var speeds = routes.Select(_ => Math.Pow(30, random.Next(3))).ToArray();
        var state = Start;
        while (true)
        {
            var turns = Unfinished(state).OrderByDescending(agent => speeds[agent] * random.NextDouble());
            var canMove = turns.Any(agent => FindMove(state, agent));
            var fault = FaultOf(state, canMove);
            if (fault is not null || !canMove)
                return fault;
            Step(state);
            state = new(next);
        }
    }

    private string? FaultOf(string state, bool canMove)
    {
        for (var agent = 0; agent < routes.Length; agent++)
        {
            var place = routes[agent][state[agent]];
            for (var other = 0; other < agent; other++)
            {
                if (routes[other][state[other]] == place)
                    return $"collision of {other} and {agent} at {places[place]}";
            }
        }

        if (canMove || !Unfinished(state).Any())
            return null;
        return $"deadlock at {string.Join(' ', state[..routes.Length].Select(index => (int)index))}";
    }

    private bool HasArrived(string state, int agent) => state[agent] + 1 == routes[agent].Length;

    private IEnumerable<int> Unfinished(string state) =>
        Enumerable.Range(0, routes.Length).Where(agent => !HasArrived(state, agent));

    /// <summary>
    /// Whether the agent can move, alone or in a rotation. If so, <see cref="movers"/> says who moves.
    /// </summary>
    private bool FindMove(string state, int agent)
    {
        if (HasArrived(state, agent))
            return false;
        movers.Clear();
        movers.Add(agent);
        while (true)
        {
            // In a rotation each agent lacks one step of one other, and nothing else.
            var last = movers[^1];
            int? awaited = null;
            foreach (var (other, index, pair) in needs[last][state[last] + 1])
            {
                var isInForce = pair == NoPair || state[routes.Length + pair] == WonBy(other);
                if (!isInForce || state[other] >= index)
                    continue;
                if (!lockstep || state[other] + 1 != index || (awaited is not null && awaited != other))
                    return false;
                awaited = other;
            }

            if (awaited is not { } ahead)
                return movers.Count == 1;
            if (movers.Contains(ahead))
                return ahead == agent && movers.Count > 2 && !TwoEnterOnePair(state);
            movers.Add(ahead);
        }
    }

    private bool TwoEnterOnePair(string state) => movers
        .SelectMany(agent => entries[agent][state[agent] + 1])
        .CountBy(pair => pair)
        .Any(count => count.Value > 1);

    private void Step(string state)
    {
        state.CopyTo(next);
        var winners = next.AsSpan(routes.Length);
        foreach (var agent in movers)
        {
            next[agent]++;
            foreach (var pair in entries[agent][next[agent]])
            {
                if (winners[pair] == NoWinner)
                    winners[pair] = WonBy(agent);
            }
        }

        // Once both are through a pair, who won it no longer matters; forgetting it merges states.
        for (var number = 0; number < pairs.Length; number++)
        {
            var pair = pairs[number];
            var firstIsThrough = next[pair.First] >= pair.FirstIndex + pair.Length;
            if (firstIsThrough && next[pair.Second] >= pair.SecondIndex + pair.Length)
                winners[number] = NoWinner;
        }
    }
}
