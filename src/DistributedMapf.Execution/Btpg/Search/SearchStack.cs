using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>
/// The positions at which a <see cref="CycleSearch"/> supposes agents to be stuck, and the tests of whether one more
/// can hold at the same time. Each test that fails notes in <see cref="DeadEnds"/> which agent made it fail, and from
/// which of its positions it would do the same.
/// Invariant: the positions are of different agents, and none needs another of those agents to be further on.
/// </summary>
internal sealed class SearchStack
{
    public const int NotOnStack = -1;

    private readonly WaitForGraph graph;
    private readonly RouteSet routes;

    // By position.
    private readonly ushort[][] clocks;

    // By depth, with the root first.
    private readonly Entry[] entries;

    // By agent: its position, or NotOnStack.
    private readonly int[] positionOf;

    public SearchStack(WaitForGraph graph, VectorClocks clocks)
    {
        this.graph = graph;
        this.clocks = clocks.Rows;
        routes = graph.Routes;
        entries = new Entry[routes.AgentCount];
        positionOf = new int[routes.AgentCount];
        Array.Fill(positionOf, NotOnStack);
        DeadEnds = new(routes, positionOf);
    }

    public DeadEnds DeadEnds { get; }

    public int Depth { get; private set; }

    public int[] ToPositions() => Array.ConvertAll(entries[..Depth], entry => entry.Position);

    /// <summary>The agent's position, or <see cref="NotOnStack"/>.</summary>
    public int PositionOf(int agent) => positionOf[agent];

    public bool Contains(int agent) => positionOf[agent] != NotOnStack;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(int position)
    {
        var agent = routes.AgentOf[position];
        var index = VectorClocks.Clamp(position - routes.Starts[agent]);
        Debug.Assert(!Contains(agent), "An agent is on the stack at most once.");
        Debug.Assert(AgreesWithAll(clocks[position], agent, index), "No position needs another to be further on.");
        entries[Depth] = new(clocks[position], position, agent, index, routes.PlaceOf[position]);
        Depth++;
        positionOf[agent] = position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Pop()
    {
        Depth--;
        positionOf[entries[Depth].Agent] = NotOnStack;
    }

    /// <summary>
    /// The last position, up to <paramref name="high"/>, that the agent can reach while those on the stack stay put. If
    /// that is below <paramref name="low"/>, the result is only some position below it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FurthestReachable(int agent, int low, int high)
    {
        var start = routes.Starts[agent];
        var furthest = high;
        foreach (ref readonly var entry in entries.AsSpan(0, Depth))
        {
            int unreachableIndex = entry.Clock[agent];
            if (unreachableIndex > furthest - start || unreachableIndex == VectorClocks.Unlimited)
                continue;

            // Stuck further back, the entry's agent would hold this one up at least as much.
            DeadEnds.NoteAtOrBefore(entry.Agent, entry.Position);
            furthest = start + unreachableIndex - 1;
            if (furthest < low)
                break;
        }

        return furthest;
    }

    /// <summary>Whether an agent on the stack cannot have got there while another is stuck with this clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsRuledOutBy(ushort[] clock)
    {
        foreach (ref readonly var entry in entries.AsSpan(0, Depth))
        {
            int unreachableIndex = clock[entry.Agent];
            if (unreachableIndex <= entry.Index)
            {
                DeadEnds.NoteAtOrAfter(entry.Agent, routes.Visit(entry.Agent, unreachableIndex));
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether an agent on the stack faces this position inside an opposite run, or is in its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CollidesWith(int position)
    {
        foreach (var oncoming in graph.Oncoming[position])
        {
            if (oncoming.Contains(positionOf[oncoming.Agent]))
            {
                DeadEnds.NoteBetween(oncoming.Agent, oncoming.Low, oncoming.High);
                return true;
            }
        }

        var place = routes.PlaceOf[position];
        foreach (ref readonly var entry in entries.AsSpan(0, Depth))
        {
            if (entry.Place == place)
            {
                DeadEnds.NoteBetween(entry.Agent, entry.Position, entry.Position);
                return true;
            }
        }

        return false;
    }

    private bool AgreesWithAll(ushort[] clock, int agent, int index)
    {
        foreach (ref readonly var entry in entries.AsSpan(0, Depth))
        {
            if (entry.Clock[agent] <= index || clock[entry.Agent] <= entry.Index)
                return false;
        }

        return true;
    }

    /// <summary>
    /// A position, with copies of what the tests read of it. The route index is clamped as in a clock.
    /// </summary>
    private readonly record struct Entry(ushort[] Clock, int Position, int Agent, int Index, int Place);
}
