using System.Runtime.CompilerServices;

namespace DistributedMapf;

/// <summary>
/// Neighbour lists in compressed sparse rows: vertex v's are <c>Targets[Offsets[v]..Offsets[v + 1]]</c>.
/// </summary>
internal readonly struct Adjacency(int[] offsets, int[] targets)
{
    public int[] Offsets { get; } = offsets;

    public int[] Targets { get; } = targets;

    public ReadOnlySpan<int> this[int vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Targets, Offsets[vertex], Offsets[vertex + 1] - Offsets[vertex]);
    }

    /// <summary>Sorts the edges, and drops repeats and loops.</summary>
    public static Adjacency Of(int vertexCount, IEnumerable<(int From, int To)> edges)
    {
        var sorted = edges.Where(edge => edge.From != edge.To).Distinct().Order().ToArray();
        var offsets = new int[vertexCount + 1];
        foreach (var edge in sorted)
            offsets[edge.From + 1]++;
        for (var vertex = 0; vertex < vertexCount; vertex++)
            offsets[vertex + 1] += offsets[vertex];
        return new(offsets, Array.ConvertAll(sorted, edge => edge.To));
    }
}
