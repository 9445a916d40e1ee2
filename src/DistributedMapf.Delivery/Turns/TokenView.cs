using System.Runtime.InteropServices;
using DistributedMapf.Space;

namespace DistributedMapf.Delivery;

/// <summary>
/// Answers the holder's questions on the token during one turn. It also notes the earliest moment at which the mere
/// passing of time would change one of those answers.
/// </summary>
internal sealed class TokenView(DeliveryModel model)
{
    private readonly StandbyFinder finder = new(model.Graph);
    private readonly NearestFirstSearch nearest = new(model.Graph.Lanes);
    private readonly List<int> heldByOthers = [];
    private StandbyZones? zones;
    private bool[]? isPotential;
    private Token? token;
    private CancellationToken cancellation;

    public GoalDistances Distances { get; } = new(model.Graph.Lanes);

    public Token Token => token ?? throw new InvalidOperationException("no turn has begun");

    /// <summary>When the holder should have the token again, if nothing else changes.</summary>
    public long WakeTime { get; private set; }

    public StandbyZones Zones
    {
        get
        {
            if (zones?.Alpha != Token.Alpha)
                zones = new(model.Graph, nearest, Token.Alpha);
            return zones;
        }
    }

    /// <summary>The potential standby nodes, if the holder gave up its own (the paper's S_psn(G*_t)).</summary>
    public bool[] IsPotential => isPotential ??= FindPotential();

    public void Begin(Token token, CancellationToken cancellation)
    {
        this.token = token;
        this.cancellation = cancellation;
        isPotential = null;
        WakeTime = Ticks.Never;
    }

    public void WakeBy(long time) => WakeTime = Math.Min(WakeTime, time);

    public long DistanceBetween(int node, int endpoint) => Distances.To(endpoint, cancellation)[node];

    /// <summary>Starts a search outwards from a node. It is valid until the next question on zones or search.</summary>
    public NearestFirstSearch SearchFrom(int node)
    {
        cancellation.ThrowIfCancellationRequested();
        nearest.Start([node]);
        return nearest;
    }

    /// <summary>An endpoint's standby nodes in the empty site, nearest first.</summary>
    public int[] ZoneOf(int endpoint)
    {
        cancellation.ThrowIfCancellationRequested();
        return Zones.Of(endpoint);
    }

    /// <summary>Whether a node can be reserved as a standby node now.</summary>
    /// <param name="node">Any node.</param>
    /// <param name="wait">The time until the other agents have all passed it.</param>
    public bool CanReserve(int node, out long wait)
    {
        wait = 0;
        if (!IsPotential[node])
            return false;

        // This is the paper's e*.
        var lastPassage = Token.Reservations.FreeFrom(node, Token.Holder) - model.Headway;
        wait = Math.Max(0, lastPassage - Token.Now);
        if (wait <= model.Delta)
            return true;
        WakeBy(lastPassage - model.Delta);
        return false;
    }

    /// <summary>
    /// The endpoint's standby node that is clear soonest, and of those the nearest; null if none can be had.
    /// </summary>
    public int? BestStandbyFor(int endpoint)
    {
        int? best = null;
        var leastWait = Ticks.Never;
        foreach (var node in ZoneOf(endpoint))
        {
            if (!CanReserve(node, out var wait) || wait >= leastWait)
                continue;
            if (wait == 0)
                return node;
            best = node;
            leastWait = wait;
        }

        return best;
    }

    private bool[] FindPotential()
    {
        heldByOthers.Clear();
        var agents = Token.Agents;
        for (var agent = 0; agent < agents.Length; agent++)
        {
            if (agent != Token.Holder && agents[agent].Assignment.IsOnStandby)
                heldByOthers.Add(agents[agent].Route.EndNode);
        }

        return finder.Find(CollectionsMarshal.AsSpan(heldByOthers));
    }
}
