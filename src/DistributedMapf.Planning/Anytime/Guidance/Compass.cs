using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>Tells each agent how good a move is: by its slope under the tolls while it has one, and then by distance.</summary>
internal sealed class Compass
{
    /// <summary>The regret of a move after which the goal is out of reach, or along no edge.</summary>
    public const int Forbidden = 1 << 20;

    private readonly Slopes shortest;
    private readonly (Slope Slope, Tolls? Tolls)[] guides;

    public Compass(int agents, Slopes shortest, (Tolls Tolls, List<Slope> Slopes)? guidance = null)
    {
        (this.shortest, guides) = (shortest, new (Slope, Tolls?)[agents]);
        for (var agent = 0; agent < agents; agent++)
            guides[agent] = (guidance?.Slopes[agent] ?? shortest[agent], guidance?.Tolls);
    }

    public int Distance(int agent) => shortest[agent].AtStart;

    /// <summary>Tolls leave few ties to break by lot, and without that agents that must sort themselves out go round in circles.</summary>
    public void DropTolls(int agent) => guides[agent] = (shortest[agent], null);

    /// <summary>How much dearer the way becomes by that move, where a step costs <see cref="Tolls.Free"/>; 0 along a best way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Regret(int agent, int from, int to)
    {
        var (slope, tolls) = guides[agent];
        var rise = slope.Rise(from, to);
        if (rise >= Slope.DeadEnd)
            return Forbidden;
        rise = Math.Min(rise, 1 << 15);
        return tolls is null ? Tolls.Free * (1 + rise) : tolls.Edge(from, to) is >= 0 and var edge ? tolls[edge] + rise : Forbidden;
    }

    public bool Wants(int agent, int from, int to) => Regret(agent, from, to) <= 0;
}
