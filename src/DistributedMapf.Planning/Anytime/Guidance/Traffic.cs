namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>
/// Sets tolls that steer agents away from congestion. A sample of the agents take turns to choose the cheapest way,
/// where an edge costs more the more traffic comes against it and the more crosses or parks at its end; so lanes form by themselves.
/// The costs follow Chen, Harabor, Li and Stuckey, "Traffic flow optimisation for lifelong multi-agent path finding"
/// (2024). We depart in keeping the tolls rather than the ways, so that an agent pushed off its way is still guided.
/// </summary>
internal sealed class Traffic
{
    private const int MostSampled = 1000;
    private const int Rounds = 2;

    /// <summary>What any traffic through a vertex counts for, beside traffic that comes head on.</summary>
    private const double Crossing = 0.3;

    /// <summary>The steps that it is worth going round a goal on which an agent parks at once; none if it arrives after this many mean distances.</summary>
    private const double Parked = 3;
    private const double ParkedUntil = 2;

    private readonly Problem problem;
    private readonly SeededRandom random;
    private readonly int[] sample;
    private readonly int[][] ways;
    private readonly int[] along;
    private readonly int[] through;
    private readonly double[] parked;
    private readonly double tollPerWay;
    private int turns;

    /// <param name="problem">The problem; every goal must be in reach.</param>
    /// <param name="slopes">The agents' distances.</param>
    /// <param name="strength">The steps that it is worth going round to avoid an edge down which an agent comes at every step.</param>
    /// <param name="random">Draws the sample and breaks ties.</param>
    public Traffic(Problem problem, Slopes slopes, double strength, SeededRandom random)
    {
        (this.problem, this.random, Tolls) = (problem, random, new(problem.Map));
        int[] agents = [.. Enumerable.Range(0, problem.Starts.Length)];
        random.Shuffle<int>(agents);
        sample = agents[..Math.Min(agents.Length, MostSampled)];
        ways = Array.ConvertAll(sample, _ => Array.Empty<int>());
        (along, through) = (new int[Tolls.EdgeCount], new int[problem.Map.PlaceCount]);
        var meanDistance = Math.Max(1.0, agents.Average(agent => slopes[agent].AtStart));
        tollPerWay = Tolls.Free * strength * agents.Length / sample.Length / meanDistance;
        parked = new double[problem.Map.PlaceCount];
        if (problem.Rules.AtGoal == AtGoal.Stay)
        {
            foreach (var agent in agents)
                parked[problem.Goals[agent]] = Tolls.Free * Parked * Math.Max(0, 1 - (slopes[agent].AtStart / (ParkedUntil * meanDistance)));
        }

        for (var vertex = 0; vertex < parked.Length; vertex++)
            Reprice(vertex);
    }

    public Tolls Tolls { get; }

    public bool IsSettled => turns == Rounds * sample.Length;

    /// <summary>Lets the next agent choose.</summary>
    public void Step()
    {
        var index = turns++ % sample.Length;
        Count(ways[index], -1);
        ways[index] = Tolls.Way(problem.Starts[sample[index]], problem.Goals[sample[index]], random);
        Count(ways[index], 1);
    }

    private void Count(int[] way, int change)
    {
        for (var index = 1; index < way.Length; index++)
        {
            along[Tolls.Edge(way[index - 1], way[index])] += change;
            through[way[index]] += change;
        }

        foreach (var vertex in way)
            Reprice(vertex);
    }

    private void Reprice(int vertex)
    {
        var predecessors = problem.Map.Predecessors;
        for (var edge = predecessors.Offsets[vertex]; edge < predecessors.Offsets[vertex + 1]; edge++)
        {
            var against = Tolls.Edge(vertex, predecessors.Targets[edge]) is >= 0 and var back ? along[back] : 0;
            Tolls[edge] = Tolls.Free + (int)Math.Min(Tolls.Dearest, 0.5 + parked[vertex] + (tollPerWay * (against + (Crossing * through[vertex]))));
        }
    }
}
