namespace DistributedMapf.Execution.Tests;

/// <summary>
/// Decides whether any order of moves makes a graph collide or deadlock, for graphs too large for
/// <see cref="BruteForce"/>. It sees only the public graph, and knows nothing of groups, clocks, planned times or the
/// product's search.
/// <para>
/// A state is each agent's index and the winner of each pair that has been entered. A formula describes the faulty
/// states that are <em>closed</em>: whatever an agent needed to get where it is has happened. Every reachable state is
/// closed, so if the formula has no solution, the graph is safe. A solution is only a suspect. It is played out move by
/// move, and is a fault if the moves get there. If not, a clause is added that excludes it and no reachable fault, and
/// the solver is asked again. So the answer is exact either way.
/// </para>
/// </summary>
internal sealed class SatOracle
{
    private readonly SatSolver solver = new();
    private readonly Place[][] routes;
    private readonly SharedRun[] pairs;
    private readonly bool lockstep;

    // Literals: one that is true, one that says that the fault is a deadlock, and for each agent and index one that
    // says that the agent has come at least so far. One more index, past the goal, is never reached.
    private readonly int always;
    private readonly int isDeadlock;
    private readonly int[][] reached;

    // By agent and index: what must happen before it is entered.
    private readonly List<Need>[][] needs;

    private SatOracle(ExecutionGraph graph)
    {
        routes = [.. graph.Names.Select((_, agent) => graph.RouteOf(agent).ToArray())];
        pairs = [.. graph.Pairs];
        lockstep = graph.Model == ExecutionModel.Lockstep;
        always = solver.NewVariable();
        solver.AddClause(always);
        isDeadlock = solver.NewVariable();
        reached = Array.ConvertAll(routes, DescribeProgress);
        needs = Array.ConvertAll(routes, route => Array.ConvertAll(route, _ => new List<Need>()));

        foreach (var edge in graph.Edges)
            AddNeed(edge.To, edge.ToIndex, edge.From, edge.FromIndex, always);
        foreach (var pair in pairs)
            DescribePair(pair);
        DescribeDeadlock();
        solver.AddClause([isDeadlock, .. DescribeCollisions()]);
    }

    private IEnumerable<int> Agents => Enumerable.Range(0, routes.Length);

    /// <summary>A collision or deadlock that some order of moves reaches, or null if there is none.</summary>
    public static string? FindFault(ExecutionGraph graph) => new SatOracle(graph).Search();

    private int[] DescribeProgress(Place[] route)
    {
        int[] literals = [always, .. route.Skip(1).Select(_ => solver.NewVariable()), -always];
        for (var index = 1; index < route.Length; index++)
            solver.AddClause(-literals[index], literals[index - 1]);
        return literals;
    }

    /// <summary>A pair has one winner, who has entered it, from the moment that either agent has.</summary>
    private void DescribePair(SharedRun pair)
    {
        var firstWon = solver.NewVariable();
        var secondWon = solver.NewVariable();
        var firstEntered = reached[pair.First][pair.FirstIndex];
        var secondEntered = reached[pair.Second][pair.SecondIndex];
        solver.AddClause(-firstWon, -secondWon);
        solver.AddClause(-firstWon, firstEntered);
        solver.AddClause(-secondWon, secondEntered);
        solver.AddClause(-firstEntered, firstWon, secondWon);
        solver.AddClause(-secondEntered, firstWon, secondWon);
        foreach (var (first, second) in Orders.Steps(pair))
        {
            AddNeed(pair.Second, second, pair.First, first + 1, firstWon);
            AddNeed(pair.First, first, pair.Second, second + 1, secondWon);
        }
    }

    private void AddNeed(int agent, int index, int other, int otherIndex, int inForce)
    {
        var isMet = reached[other][otherIndex];
        solver.AddClause(-reached[agent][index], -inForce, isMet);

        var isUnmet = solver.NewVariable();
        solver.AddClause(-isUnmet, inForce);
        solver.AddClause(-isUnmet, -isMet);
        needs[agent][index].Add(new(other, otherIndex, inForce, isUnmet));
    }

    /// <summary>
    /// Some agent is short of its goal, and each one that is has an unmet need. Rotations are left for later.
    /// </summary>
    private void DescribeDeadlock()
    {
        solver.AddClause([-isDeadlock, .. Agents.Select(agent => -reached[agent][routes[agent].Length - 1])]);
        foreach (var agent in Agents)
        {
            for (var index = 0; index + 1 < routes[agent].Length; index++)
            {
                var unmet = needs[agent][index + 1].Select(need => need.IsUnmet);
                solver.AddClause([-isDeadlock, .. IsNotAt(agent, index), .. unmet]);
            }
        }
    }

    /// <summary>
    /// A literal for each two visits of different agents to one place, which says that both are there.
    /// </summary>
    private List<int> DescribeCollisions()
    {
        var visits = Agents.SelectMany(agent => routes[agent].Select((place, index) => (place, agent, index)));
        var meetings =
            from place in visits.GroupBy(visit => visit.place)
            from one in place
            from other in place
            where one.agent < other.agent
            select IsNotAt(one.agent, one.index).Concat(IsNotAt(other.agent, other.index));

        List<int> collisions = [];
        foreach (var waysToMiss in meetings)
        {
            var collide = solver.NewVariable();
            collisions.Add(collide);
            foreach (var miss in waysToMiss)
                solver.AddClause(-collide, -miss);
        }

        return collisions;
    }

    private int[] IsNotAt(int agent, int index) => [-reached[agent][index], reached[agent][index + 1]];

    private string? Search()
    {
        while (solver.Solve())
        {
            var suspect = Array.ConvertAll(reached, literals => literals.Count(solver.IsTrue) - 1);
            var claimsDeadlock = solver.IsTrue(isDeadlock);
            if (claimsDeadlock && FindMove(suspect, Unfinished(suspect)) is { } rotation)
            {
                ExcludeRotation(suspect, rotation);
                continue;
            }

            var end = PlayTowards(suspect);
            if (end.SequenceEqual(suspect))
                return $"{(claimsDeadlock ? "deadlock" : "collision")} at {string.Join(' ', suspect)}";
            ExcludeWinners(end, ShortOf(end, suspect));
        }

        return null;
    }

    private IEnumerable<int> Unfinished(int[] state) =>
        Agents.Where(agent => state[agent] + 1 < routes[agent].Length);

    private IEnumerable<int> ShortOf(int[] state, int[] target) => Agents.Where(agent => state[agent] < target[agent]);

    /// <summary>
    /// Moves the agents as near to a closed state as they can get, with each pair going to its winner there. As the
    /// winners are given, no move ever prevents another, and the order does not matter.
    /// </summary>
    private int[] PlayTowards(int[] target)
    {
        var state = new int[routes.Length];
        while (FindMove(state, ShortOf(state, target)) is { } movers)
        {
            foreach (var agent in movers)
                state[agent]++;
        }

        return state;
    }

    /// <summary>What keeps an agent from its next index, with the winners of the solver's answer.</summary>
    private List<Need> UnmetNeeds(int[] state, int agent) =>
        needs[agent][state[agent] + 1].FindAll(need => solver.IsTrue(need.InForce) && state[need.Agent] < need.Index);

    /// <summary>One of these agents that can move alone, or else a rotation that starts with one of them.</summary>
    private List<int>? FindMove(int[] state, IEnumerable<int> agents)
    {
        foreach (var agent in agents)
        {
            if (UnmetNeeds(state, agent).Count == 0)
                return [agent];
            if (lockstep && FindRotation(state, agent) is { } rotation)
                return rotation;
        }

        return null;
    }

    /// <summary>
    /// Three or more agents, each of which lacks only one step of the next, and no two of which enter one pair.
    /// </summary>
    private List<int>? FindRotation(int[] state, int first)
    {
        List<int> members = [];
        var agent = first;
        while (!members.Contains(agent))
        {
            members.Add(agent);
            var unmet = UnmetNeeds(state, agent);
            if (unmet.Count == 0 || !unmet.TrueForAll(need => need.Agent == unmet[0].Agent && IsNextStep(state, need)))
                return null;
            agent = unmet[0].Agent;
        }

        if (agent != first || members.Count < 3)
            return null;
        var twoEnterOnePair = pairs.Any(
            pair => Enters(pair.First, pair.FirstIndex) && Enters(pair.Second, pair.SecondIndex));
        return twoEnterOnePair ? null : members;

        bool Enters(int member, int index) => state[member] + 1 == index && members.Contains(member);
    }

    private static bool IsNextStep(int[] state, Need need) => need.Index == state[need.Agent] + 1;

    /// <summary>
    /// A deadlock has these agents at these indices only if one of them lacks more than the next one's step.
    /// </summary>
    private void ExcludeRotation(int[] state, List<int> rotation)
    {
        List<int> clause = [-isDeadlock];
        foreach (var (rank, agent) in rotation.Index())
        {
            var next = rotation[(rank + 1) % rotation.Count];
            var otherNeeds = needs[agent][state[agent] + 1]
                .Where(need => need.Agent != next || !IsNextStep(state, need));
            clause.AddRange(IsNotAt(agent, state[agent]));
            clause.AddRange(otherNeeds.Select(need => need.IsUnmet));
        }

        solver.AddClause(clause);
    }

    /// <summary>
    /// Some agents are stuck short of the suspect, because they wait only for each other. Whenever the pairs behind
    /// those waits have the same winners, none of these agents can be the first to get any further.
    /// </summary>
    private void ExcludeWinners(int[] state, IEnumerable<int> stuck)
    {
        var fewest = stuck.Select(agent => AllAwaited(state, agent)).MinBy(agents => agents.Count)!;
        var otherWinners = fewest.SelectMany(agent => UnmetNeeds(state, agent)).Select(need => -need.InForce);
        solver.AddClause([-reached[fewest[0]][state[fewest[0]] + 1], .. otherWinners]);
    }

    /// <summary>An agent, and all that it waits for, directly or not.</summary>
    private List<int> AllAwaited(int[] state, int agent)
    {
        List<int> agents = [agent];
        for (var rank = 0; rank < agents.Count; rank++)
        {
            foreach (var need in UnmetNeeds(state, agents[rank]))
            {
                if (!agents.Contains(need.Agent))
                    agents.Add(need.Agent);
            }
        }

        return agents;
    }

    /// <summary>Another agent must have reached an index.</summary>
    /// <param name="Agent">That agent.</param>
    /// <param name="Index">That index.</param>
    /// <param name="InForce">A literal: true for an edge, and for a pair true if that agent has won it.</param>
    /// <param name="IsUnmet">A literal that can be true only if the need is in force and not met.</param>
    private readonly record struct Need(int Agent, int Index, int InForce, int IsUnmet);
}
