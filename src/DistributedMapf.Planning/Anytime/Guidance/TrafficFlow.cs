namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>
/// Sets edge costs that steer agents away from congestion. A sample of the agents take turns to choose a cheapest path.
/// An edge costs more the more traffic comes against it, and the more crosses or parks at its end; so one-way lanes
/// form by themselves.
/// The costs follow Chen, Harabor, Li and Stuckey, "Traffic flow optimisation for lifelong multi-agent path finding"
/// (2024). We depart in keeping the edge costs rather than the paths, so that an agent that is pushed off its path is
/// still guided.
/// </summary>
internal sealed class TrafficFlow
{
    private const int MostSampled = 1000;
    private const int Rounds = 2;

    /// <summary>What a path through a vertex counts for, where one that comes head on counts for 1.</summary>
    private const double CrossingWeight = 0.3;

    /// <summary>The extra steps that it is worth taking to avoid a goal on which an agent parks at once.</summary>
    private const double ParkedDetour = 3;

    /// <summary>That falls as the agent's distance grows, and is nothing at this many times the mean.</summary>
    private const double LatestParking = 2;

    private readonly Problem problem;
    private readonly SeededRandom random;

    // The sampled agents, and the path that each has chosen.
    private readonly int[] sample;
    private readonly int[][] paths;

    private readonly int[] pathsAlongEdge;
    private readonly int[] pathsThroughVertex;
    private readonly double[] parkingCosts;
    private readonly double costPerPath;
    private int turns;

    /// <param name="problem">The problem; every goal must be in reach.</param>
    /// <param name="distances">The agents' distances.</param>
    /// <param name="strength">
    /// The extra steps that it is worth taking to avoid an edge down which an agent comes at every step.
    /// </param>
    /// <param name="random">Draws the sample and breaks ties.</param>
    public TrafficFlow(Problem problem, PackedDistanceTables distances, double strength, SeededRandom random)
    {
        this.problem = problem;
        this.random = random;
        EdgeCosts = new(problem.Map);
        int[] agents = [.. Enumerable.Range(0, problem.Starts.Length)];
        random.Shuffle<int>(agents);
        sample = agents[..Math.Min(agents.Length, MostSampled)];
        paths = Array.ConvertAll(sample, _ => Array.Empty<int>());
        pathsAlongEdge = new int[EdgeCosts.EdgeCount];
        pathsThroughVertex = new int[problem.Map.PlaceCount];
        var meanDistance = Math.Max(1.0, agents.Average(agent => distances[agent].AtStart));
        costPerPath = EdgeCosts.Least * strength * agents.Length / sample.Length / meanDistance;
        parkingCosts = new double[problem.Map.PlaceCount];
        if (problem.Rules.AtGoal == AtGoal.Stay)
        {
            foreach (var agent in agents)
            {
                var earliness = Math.Max(0, 1 - (distances[agent].AtStart / (LatestParking * meanDistance)));
                parkingCosts[problem.Goals[agent]] = EdgeCosts.Least * ParkedDetour * earliness;
            }
        }

        for (var vertex = 0; vertex < parkingCosts.Length; vertex++)
            UpdateEdgesInto(vertex);
    }

    public EdgeCosts EdgeCosts { get; }

    public bool IsFinished => turns == Rounds * sample.Length;

    /// <summary>Lets the next agent of the sample choose its path anew.</summary>
    public void Step()
    {
        var index = turns % sample.Length;
        turns++;
        var agent = sample[index];
        AddTraffic(paths[index], -1);
        paths[index] = EdgeCosts.CheapestPath(problem.Starts[agent], problem.Goals[agent], random);
        AddTraffic(paths[index], 1);
    }

    private void AddTraffic(int[] path, int amount)
    {
        for (var index = 1; index < path.Length; index++)
        {
            pathsAlongEdge[EdgeCosts.IndexOf(path[index - 1], path[index])] += amount;
            pathsThroughVertex[path[index]] += amount;
        }

        foreach (var vertex in path)
            UpdateEdgesInto(vertex);
    }

    private void UpdateEdgesInto(int vertex)
    {
        const double Rounding = 0.5;
        var predecessors = problem.Map.Predecessors;
        for (var edge = predecessors.Offsets[vertex]; edge < predecessors.Offsets[vertex + 1]; edge++)
        {
            var reverseEdge = EdgeCosts.IndexOf(vertex, predecessors.Targets[edge]);
            var oncoming = reverseEdge >= 0 ? pathsAlongEdge[reverseEdge] : 0;
            var congestion = costPerPath * (oncoming + (CrossingWeight * pathsThroughVertex[vertex]));
            var surcharge = (int)Math.Min(EdgeCosts.Most, Rounding + parkingCosts[vertex] + congestion);
            EdgeCosts[edge] = EdgeCosts.Least + surcharge;
        }
    }
}
