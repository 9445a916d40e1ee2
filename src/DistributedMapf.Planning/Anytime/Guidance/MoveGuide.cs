using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>
/// Tells each agent how good a move is. A guided agent goes by the <see cref="EdgeCosts"/>, which avoid congestion; any
/// other goes by plain distance.
/// </summary>
internal sealed class MoveGuide
{
    /// <summary>The regret of a move after which the goal is out of reach, or along no edge.</summary>
    public const int Forbidden = 1 << 20;

    /// <summary>A one-way edge can lead any distance away from the goal. This cap keeps its regret small.</summary>
    private const int MostRise = 1 << 15;

    private readonly PackedDistanceTables distances;

    // For each agent, the table that it goes by, and the edge costs from which that was built unless they are plain.
    private readonly (PackedDistanceTable Table, EdgeCosts? EdgeCosts)[] guides;

    /// <summary>All agents go by plain distance.</summary>
    public MoveGuide(int agents, PackedDistanceTables distances)
    {
        this.distances = distances;
        guides = new (PackedDistanceTable, EdgeCosts?)[agents];
        for (var agent = 0; agent < agents; agent++)
            guides[agent] = (distances[agent], null);
    }

    /// <summary>All agents are guided, each by its table of the costs to its goal under the edge costs.</summary>
    public MoveGuide(PackedDistanceTables distances, EdgeCosts edgeCosts, List<PackedDistanceTable> costsToGoals)
    {
        this.distances = distances;
        guides = new (PackedDistanceTable, EdgeCosts?)[costsToGoals.Count];
        for (var agent = 0; agent < guides.Length; agent++)
            guides[agent] = (costsToGoals[agent], edgeCosts);
    }

    /// <summary>The steps from the agent's start to its goal.</summary>
    public int Distance(int agent) => distances[agent].AtStart;

    /// <summary>
    /// Lets the agent go by plain distance from now on. Edge costs leave few ties to break at random, and without
    /// random choices, agents that must get past each other go round in circles.
    /// </summary>
    public void StopGuiding(int agent) => guides[agent] = (distances[agent], null);

    /// <summary>
    /// How much more the agent's way to its goal costs if it begins with that move, where a step costs
    /// <see cref="EdgeCosts.Least"/>. It is 0 along a cheapest way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Regret(int agent, int from, int to)
    {
        var (table, edgeCosts) = guides[agent];
        var rise = table.Rise(from, to);
        if (rise >= PackedDistanceTable.DeadEnd)
            return Forbidden;
        rise = Math.Min(rise, MostRise);
        if (edgeCosts is null)
            return EdgeCosts.Least * (1 + rise);
        var edge = edgeCosts.IndexOf(from, to);
        return edge >= 0 ? edgeCosts[edge] + rise : Forbidden;
    }

    /// <summary>Whether the move is on a cheapest way to the agent's goal.</summary>
    public bool Wants(int agent, int from, int to) => Regret(agent, from, to) <= 0;
}
