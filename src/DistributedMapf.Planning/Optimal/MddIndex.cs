using System.Runtime.CompilerServices;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// Looks up one diagram's nodes by vertex. Entries of earlier diagrams are recognised as stale, so nothing is cleared.
/// </summary>
internal sealed class MddIndex(int vertexCount)
{
    private const int None = -1;

    // Each vertex's windows form a linked list, from its last one back.
    private readonly int[] lastAt = new int[vertexCount];
    private int[] previous = [];
    private MddWindow[] windows = [];

    public void Load(Mdd mdd)
    {
        if (windows == mdd.Windows)
            return;
        windows = mdd.Windows;
        if (previous.Length < windows.Length)
            previous = new int[2 * windows.Length];
        for (var index = 0; index < windows.Length; index++)
        {
            previous[index] = Last(windows[index].Vertex, index);
            lastAt[windows[index].Vertex] = index;
        }
    }

    public bool Contains(int vertex, int time)
    {
        for (var index = Last(vertex, windows.Length); index != None; index = previous[index])
        {
            if (windows[index].First <= time && time <= windows[index].Last)
                return true;
        }

        return false;
    }

    /// <summary>
    /// The one step at which the diagram holds the vertex, or <see cref="Time.Never"/> if there are none or several.
    /// </summary>
    public int OnlyTime(int vertex)
    {
        var index = Last(vertex, windows.Length);
        if (index == None || previous[index] != None || windows[index].First != windows[index].Last)
            return Time.Never;
        return windows[index].First;
    }

    /// <summary>The vertex's last window among the first that many, or none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Last(int vertex, int loaded)
    {
        var index = lastAt[vertex];
        return index < loaded && windows[index].Vertex == vertex ? index : None;
    }
}
