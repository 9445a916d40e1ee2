using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Optimal.Splitting;

/// <summary>
/// Walks through a diagram one step at a time, numbering each step's nodes and listing their predecessors.
/// </summary>
internal sealed class MddSweep(Map map)
{
    public const int AnyVertex = -1;

    private readonly List<int> predecessors = [];

    // Each vertex's node number at the present step and at the one before. Stale entries are recognised.
    private int[] numberNow = new int[map.PlaceCount];
    private int[] numberBefore = new int[map.PlaceCount];

    // The diagram's vertices step by step, and where each step begins among them.
    private int[] levelStarts = [];
    private int[] vertices = [];
    private int[] predecessorStarts = [];
    private int time;

    /// <summary>The vertices at the present step.</summary>
    public ReadOnlySpan<int> Now => Level(time);

    public ReadOnlySpan<int> Before => Level(time - 1);

    /// <summary>Starts at step 0; false if the diagram has more nodes than that.</summary>
    public bool Begin(Mdd mdd, int mostNodes)
    {
        var total = 0L;
        foreach (var window in mdd.Windows)
            total += window.Last - window.First + 1;
        if (total > mostNodes)
            return false;
        if (vertices.Length < total)
            vertices = new int[2 * total];

        // A counting sort by step. Counts are stored two places up, and the placing pass moves them down by one.
        levelStarts = new int[mdd.Cost + 3];
        foreach (var (_, first, last) in mdd.Windows)
        {
            for (var step = first; step <= last; step++)
                levelStarts[step + 2]++;
        }

        for (var step = 2; step < levelStarts.Length; step++)
            levelStarts[step] += levelStarts[step - 1];
        foreach (var (vertex, first, last) in mdd.Windows)
        {
            for (var step = first; step <= last; step++)
                vertices[levelStarts[step + 1]++] = vertex;
        }

        time = -1;
        Advance();
        return true;
    }

    /// <summary>Goes on to the next step.</summary>
    public void Advance()
    {
        time++;
        (numberNow, numberBefore) = (numberBefore, numberNow);
        var now = Now;
        for (var node = 0; node < now.Length; node++)
            numberNow[now[node]] = node;
    }

    /// <summary>Makes <see cref="PredecessorsOf"/> valid for the present step.</summary>
    public void FindPredecessors()
    {
        var now = Now;
        if (predecessorStarts.Length <= now.Length)
            predecessorStarts = new int[(2 * now.Length) + 1];
        predecessors.Clear();
        for (var node = 0; node < now.Length; node++)
        {
            if (NodeBefore(now[node]) is >= 0 and var waiting)
                predecessors.Add(waiting);
            foreach (var source in map.Predecessors[now[node]])
            {
                if (NodeBefore(source) is >= 0 and var moving)
                    predecessors.Add(moving);
            }

            predecessorStarts[node + 1] = predecessors.Count;
        }
    }

    public ReadOnlySpan<int> PredecessorsOf(int node) =>
        CollectionsMarshal.AsSpan(predecessors)[predecessorStarts[node]..predecessorStarts[node + 1]];

    /// <summary>Marks the nodes of the present step that have a marked predecessor.</summary>
    public void Spread(ReadOnlySpan<bool> before, Span<bool> now)
    {
        var links = CollectionsMarshal.AsSpan(predecessors);
        for (int node = 0, link = 0; node < now.Length; node++)
        {
            var any = false;
            for (var end = predecessorStarts[node + 1]; link < end; link++)
                any |= before[links[link]];
            now[node] = any;
        }
    }

    /// <summary>
    /// The nodes of a step from which a vertex can be reached at the next; all for <see cref="AnyVertex"/>.
    /// </summary>
    public List<int> Sources(int step, int vertex)
    {
        List<int> sources = [];
        var level = Level(step);
        for (var node = 0; node < level.Length; node++)
        {
            if (vertex == AnyVertex || level[node] == vertex || map.Predecessors[vertex].Contains(level[node]))
                sources.Add(node);
        }

        return sources;
    }

    /// <summary>A vertex's number at the present step, or -1.</summary>
    public int NodeNow(int vertex) => Find(Now, numberNow[vertex], vertex);

    public int NodeBefore(int vertex) => Find(Before, numberBefore[vertex], vertex);

    public ReadOnlySpan<int> Level(int step) => vertices.AsSpan(levelStarts[step]..levelStarts[step + 1]);

    private static int Find(ReadOnlySpan<int> level, int number, int vertex) =>
        number < level.Length && level[number] == vertex ? number : -1;
}
