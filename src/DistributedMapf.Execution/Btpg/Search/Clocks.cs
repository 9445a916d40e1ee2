using System.Numerics;
using System.Runtime.InteropServices;

namespace DistributedMapf.Execution;

/// <summary>
/// What the settled groups imply: for each position, a row that gives the route index which each other agent cannot
/// reach while this agent stays there. It is the paper's "unreachable", kept up to date instead of searched for.
/// Only a position that holds up another agent owns a row; the others share the next one along the route.
/// Knowing less is always safe, so past a memory budget further edges are left out.
/// </summary>
internal sealed class Clocks
{
    public const ushort Unlimited = ushort.MaxValue;
    public const long MostBytes = 512L << 20;

    private readonly RouteSet routes;
    private readonly List<int>?[] holdersOf;
    private readonly List<(int Holder, int Held)> implied = [];
    private readonly ushort[] news;
    private readonly Stack<int> pending = new();
    private ClockRepair? repair;
    private long bytes;

    public Clocks(RouteSet routes)
    {
        this.routes = routes;
        news = new ushort[(routes.AgentCount + Vector<ushort>.Count - 1) / Vector<ushort>.Count * Vector<ushort>.Count];
        Array.Fill(news, Unlimited);
        Rows = new ushort[routes.VisitCount][];
        Array.Fill(Rows, [.. news]);
        holdersOf = new List<int>?[routes.VisitCount];
    }

    /// <summary>The row of each position. An agent's own column is always unlimited.</summary>
    public ushort[][] Rows { get; }

    /// <summary>The most memory that the rows of these routes can take, were there no budget.</summary>
    public static long BytesAtMost(RouteSet routes) => (long)routes.VisitCount * routes.AgentCount * sizeof(ushort);

    /// <summary>Whether no edge is ever left out, which <see cref="Unsettle"/> needs.</summary>
    public static bool AreExact(RouteSet routes) => BytesAtMost(routes) <= MostBytes && routes.TimeOf.Max() < Unlimited - 1;

    public static void Lower(Span<ushort> row, ReadOnlySpan<ushort> limits)
    {
        var into = MemoryMarshal.Cast<ushort, Vector<ushort>>(row);
        var from = MemoryMarshal.Cast<ushort, Vector<ushort>>(limits)[..into.Length];
        for (var block = 0; block < into.Length; block++)
            into[block] = Vector.Min(into[block], from[block]);
    }

    public void Settle(Group group)
    {
        for (var link = group.Links - 1; link >= 0; link--)
            Add(group.Holder(link), group.Second + link);
    }

    /// <summary>Takes a settled group out again. Returns the positions whose rows changed; valid until the next call.</summary>
    public List<int> Unsettle(Group group)
    {
        repair ??= PrepareRepair();
        for (var link = 0; link < group.Links; link++)
            repair.Remove(group.Holder(link), group.Second + link);
        return repair.Run();
    }

    /// <summary>An edge that others imply is kept aside until then, as it matters only once they are taken out.</summary>
    private ClockRepair PrepareRepair()
    {
        foreach (var (holder, held) in implied)
        {
            OwnRow(holder);
            (holdersOf[held - 1] ??= []).Add(holder);
        }

        implied.Clear();
        return new(routes, Rows, holdersOf);
    }

    private void Add(int holder, int held)
    {
        var (agent, index) = (routes.AgentOf[held], routes.IndexOf(held));
        if (index >= Unlimited - 1 || bytes > MostBytes * 5 / 4)
            return;
        if (Rows[holder][agent] <= index && repair is null)
        {
            implied.Add((holder, held));
            return;
        }

        OwnRow(holder);
        (holdersOf[held - 1] ??= []).Add(holder);
        repair?.Add(holder, held);
        Rows[held - 1].CopyTo(news, 0);
        news[agent] = (ushort)index;
        for (pending.Push(holder); pending.TryPop(out var position);)
            Spread(position, agent, index);
    }

    /// <summary>Lowers the rows from a position back along its route, until one knows the news already.</summary>
    private void Spread(int position, int agent, int index)
    {
        var own = routes.AgentOf[position];
        if (own == agent)
            return;
        ushort[]? lowered = null;
        for (var start = routes.Starts[own]; position >= start; position--)
        {
            if (Rows[position] != lowered)
            {
                lowered = Rows[position];
                if (lowered[agent] <= index)
                    return;
                Lower(lowered, news);
                lowered[own] = Unlimited;
            }

            foreach (var holder in CollectionsMarshal.AsSpan(holdersOf[position]))
                pending.Push(holder);
        }
    }

    private void OwnRow(int position)
    {
        var shared = Rows[position];
        if (shared != Rows[position + 1])
            return;
        bytes += shared.Length * sizeof(ushort);
        var own = shared.AsSpan().ToArray();
        for (var start = routes.Starts[routes.AgentOf[position]]; position >= start && Rows[position] == shared; position--)
            Rows[position] = own;
    }
}
