using System.Runtime.CompilerServices;

namespace DistributedMapf.Execution;

/// <summary>
/// The positions at which the search supposes agents to be stuck, and the tests of whether one more can hold at the
/// same time. Each test that fails notes in <see cref="DeadEnds"/> which agent made it fail.
/// </summary>
internal sealed class SearchStack
{
    private const int Off = -1;

    private readonly Blocking blocking;
    private readonly RouteSet routes;
    private readonly ushort[][] rows;
    private readonly Entry[] entries;
    private readonly int[] at;

    public SearchStack(Blocking blocking, Clocks clocks)
    {
        (this.blocking, routes, rows) = (blocking, blocking.Routes, clocks.Rows);
        (entries, at) = (new Entry[routes.AgentCount], new int[routes.AgentCount]);
        Array.Fill(at, Off);
        DeadEnds = new(routes, at);
    }

    public DeadEnds DeadEnds { get; }

    public int Depth { get; private set; }

    public int[] ToPositions() => Array.ConvertAll(entries[..Depth], entry => entry.Position);

    /// <summary>The agent's position, or -1 if it is not on the stack.</summary>
    public int PositionOf(int agent) => at[agent];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(int position)
    {
        var agent = routes.AgentOf[position];
        entries[Depth++] = new(rows[position], position, agent, Math.Min(position - routes.Starts[agent], Clocks.Unlimited - 1), routes.PlaceOf[position]);
        at[agent] = position;
    }

    public void Pop() => at[entries[--Depth].Agent] = Off;

    /// <summary>The last position, up to <paramref name="top"/>, that the agent can reach while those on the stack stay put.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Furthest(int agent, int low, int top)
    {
        var start = routes.Starts[agent];
        foreach (ref readonly var entry in entries.AsSpan(0, Depth))
        {
            int limit = entry.Row[agent];
            if (limit > top - start || limit == Clocks.Unlimited)
                continue;
            DeadEnds.Note(entry.Agent, 0, entry.Position);
            top = start + limit - 1;
            if (top < low)
                break;
        }

        return top;
    }

    /// <summary>Whether an agent on the stack cannot have got there while the owner of this row is still behind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsTooEarly(ushort[] row)
    {
        foreach (ref readonly var entry in entries.AsSpan(0, Depth))
        {
            if (row[entry.Agent] <= entry.Index)
            {
                DeadEnds.Note(entry.Agent, routes.Starts[entry.Agent] + row[entry.Agent], int.MaxValue);
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether an agent on the stack is in the same place, or faces this position inside an opposite run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Clashes(int position)
    {
        foreach (var run in blocking.Facing[position])
        {
            if (run.IsShutBy(at[run.Agent]))
            {
                DeadEnds.Note(run.Agent, run.Low, run.Top);
                return true;
            }
        }

        var place = routes.PlaceOf[position];
        foreach (ref readonly var entry in entries.AsSpan(0, Depth))
        {
            if (entry.Place == place)
            {
                DeadEnds.Note(entry.Agent, entry.Position, entry.Position);
                return true;
            }
        }

        return false;
    }

    private readonly record struct Entry(ushort[] Row, int Position, int Agent, int Index, int Place);
}
