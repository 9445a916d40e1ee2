using System.Numerics;
using System.Runtime.CompilerServices;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>
/// One agent's cost to its goal from every vertex, kept only as far as it takes to compare neighbours. Where every edge
/// is two-way, neighbours differ by no more than an edge's cost, so the low bits of each figure are enough: two of
/// them when edges cost 1. A search carries the whole figure along from <see cref="AtStart"/>.
/// </summary>
internal sealed class Slope
{
    /// <summary>A rise of at least this much leads where the goal is out of reach.</summary>
    public const int DeadEnd = Time.Never / 2;

    private readonly uint[] words;
    private readonly int logBits;

    /// <param name="costs">The cost from each vertex, or <see cref="Time.Never"/>.</param>
    /// <param name="start">The agent's start.</param>
    /// <param name="steepest">What neighbours differ by at most; see <see cref="Steepest"/>.</param>
    public Slope(ReadOnlySpan<int> costs, int start, int steepest)
    {
        AtStart = costs[start];
        var bits = (int)BitOperations.RoundUpToPowerOf2((uint)BitOperations.Log2((uint)steepest) + 2);
        logBits = BitOperations.Log2((uint)bits);
        var (perWord, mask) = (32 / bits, uint.MaxValue >> (32 - bits));
        words = new uint[(costs.Length + perWord - 1) / perWord];
        for (var index = 0; index < words.Length; index++)
        {
            var (word, shift) = (0U, 0);
            foreach (var cost in costs.Slice(index * perWord, Math.Min(perWord, costs.Length - (index * perWord))))
                (word, shift) = (word | (((uint)cost & mask) << shift), shift + bits);
            words[index] = word;
        }
    }

    /// <summary>The cost from the agent's start; <see cref="Time.Never"/> if the goal is out of reach.</summary>
    public int AtStart { get; }

    public long Bytes => sizeof(uint) * (long)words.Length;

    public static int Steepest(Map map, int dearestEdge) => map.IsGrid || map.Successors.Offsets[^1] == map.Neighbours.Offsets[^1] ? dearestEdge : Time.Never;

    /// <summary>How much further from the goal a vertex is than its neighbour <paramref name="from"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Rise(int from, int to)
    {
        var unused = 32 - (1 << logBits);
        return (LowBits(to) - LowBits(from)) << unused >> unused;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LowBits(int vertex) => (int)(words[vertex >> (5 - logBits)] >> (vertex << logBits));
}
