using System.Runtime.InteropServices;

namespace DistributedMapf.Delivery;

/// <summary>The token as its bearer sees it during one turn, and the earliest moment at which the mere passing of time would change that view.</summary>
internal sealed class Outlook
{
    private readonly Scene scene;
    private readonly StandbyFinder finder;
    private readonly List<int> held = [];
    private StandbyZones? zones;
    private bool[]? potential;
    private Token? token;

    public Outlook(Scene scene)
    {
        (this.scene, Walker, finder) = (scene, new(scene.Layout), new(scene.Layout));
        Distances = new(scene.Layout, Walker);
    }

    public Walker Walker { get; }

    public DistanceTables Distances { get; }

    public Token Token => token ?? throw new InvalidOperationException("no turn has begun");

    public long Alarm { get; private set; }

    public StandbyZones Zones => zones?.Alpha == Token.Alpha ? zones : zones = new(scene.Layout, Walker, new(scene.Layout), Token.Alpha);

    /// <summary>The potential standby nodes, if the bearer gave up its own (the paper's S_psn(G*_t)).</summary>
    public bool[] Potential => potential ??= FindPotential();

    public void Begin(Token current, CancellationToken cancellation) => (token, potential, Alarm, Walker.Cancellation) = (current, null, Ticks.Forever, cancellation);

    public void LookAgainAt(long time) => Alarm = Math.Min(Alarm, time);

    /// <summary>The time until the other agents have all passed a node, if it can be reserved as a standby node now; else -1.</summary>
    public long WaitFor(int node)
    {
        if (!Potential[node])
            return -1;
        var wait = Math.Max(0, Token.Reservations.LastPassage(node, Token.Bearer) - Token.Now);
        if (wait <= scene.Delta)
            return wait;
        LookAgainAt(Token.Now + wait - scene.Delta);
        return -1;
    }

    /// <summary>The endpoint's standby node that is clear soonest, and of those the nearest; -1 if none can be reserved.</summary>
    public int BestStandbyFor(int endpoint)
    {
        var (best, least) = (-1, Ticks.Forever);
        foreach (var node in Zones.Of(endpoint))
        {
            if (least > 0 && WaitFor(node) is >= 0 and var wait && wait < least)
                (best, least) = (node, wait);
        }

        return best;
    }

    private bool[] FindPotential()
    {
        held.Clear();
        for (var agent = 0; agent < Token.Agents.Length; agent++)
        {
            if (agent != Token.Bearer && Token.Agents[agent].Duty.Errand is Errand.Queue or Errand.Refuge)
                held.Add(Token.Agents[agent].Route.Rest);
        }

        return finder.Find(CollectionsMarshal.AsSpan(held));
    }
}
