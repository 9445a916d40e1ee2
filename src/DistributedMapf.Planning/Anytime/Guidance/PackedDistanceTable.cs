using System.Buffers;
using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using DistributedMapf.Planning.Distances;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.Guidance;

/// <summary>
/// A packed table of one agent's distance to its goal from every vertex. It keeps only as many low bits of each
/// distance as it takes to compare neighbours. Where every edge is two-way, neighbours differ by no more than an
/// edge's cost, so two bits are enough when edges cost 1. A search that needs whole distances starts from
/// <see cref="AtStart"/>, and adds the <see cref="Rise"/> of each move.
/// A table that begins lazy has no words until it is made whole. Thread-safe.
/// </summary>
internal sealed class PackedDistanceTable
{
    /// <summary>A rise of at least this much leads to a vertex from which the goal is out of reach.</summary>
    public const int DeadEnd = Time.Never / 2;

    private const int WordBits = 32;
    private const int Log2WordBits = 5;

    // Each entry has a power of two bits, so that none spans two words.
    private readonly int log2EntryBits;
    private uint[] words = [];
    private StandIn<uint> standIn;

    /// <param name="distances">The distance from each vertex, or <see cref="Time.Never"/>.</param>
    /// <param name="start">The agent's start.</param>
    /// <param name="largestRise">What neighbours differ by at most; see <see cref="LargestRise"/>.</param>
    public PackedDistanceTable(ReadOnlySpan<int> distances, int start, int largestRise)
    {
        AtStart = distances[start];
        log2EntryBits = Log2EntryBitsFor(largestRise);
        var entryBits = 1 << log2EntryBits;
        var entriesPerWord = WordBits / entryBits;
        var mask = uint.MaxValue >> (WordBits - entryBits);
        words = new uint[(distances.Length + entriesPerWord - 1) / entriesPerWord];
        for (var index = 0; index < words.Length; index++)
        {
            var firstVertex = index * entriesPerWord;
            var word = 0U;
            var shift = 0;
            var entries = Math.Min(entriesPerWord, distances.Length - firstVertex);
            foreach (var distance in distances.Slice(firstVertex, entries))
            {
                word |= ((uint)distance & mask) << shift;
                shift += entryBits;
            }

            words[index] = word;
        }
    }

    /// <param name="lazy">What answers at first.</param>
    /// <param name="largestRise">What neighbours differ by at most.</param>
    /// <param name="questions">After how many questions the table is made whole.</param>
    /// <param name="buildWhole">Makes a whole table of the same distances. It is called at most once.</param>
    public PackedDistanceTable(LazyDistances lazy, int largestRise, int questions, Func<PackedDistanceTable> buildWhole)
    {
        AtStart = lazy.AtStart;
        log2EntryBits = Log2EntryBitsFor(largestRise);
        standIn = new(lazy, questions, () => buildWhole().words);
    }

    /// <summary>The distance from the agent's start; <see cref="Time.Never"/> if the goal is out of reach.</summary>
    public int AtStart { get; }

    public long Bytes => standIn.Bytes ?? sizeof(uint) * (long)words.Length;

    /// <summary>The whole table of the distances to a goal, where every edge costs 1.</summary>
    public static PackedDistanceTable InSteps(Map map, int start, int goal)
    {
        var rented = ArrayPool<int>.Shared.Rent(map.PlaceCount);
        var distances = rented.AsSpan(0, map.PlaceCount);
        BreadthFirstSearch.Fill(distances, map.Predecessors, goal);
        var table = new PackedDistanceTable(distances, start, LargestRise(map, mostEdgeCost: 1));
        ArrayPool<int>.Shared.Return(rented);
        return table;
    }

    /// <summary>What the distances of neighbours can differ by. Across a one-way edge there is no limit.</summary>
    public static int LargestRise(Map map, int mostEdgeCost)
    {
        var isTwoWay = map.IsGrid || map.Successors.Offsets[^1] == map.Neighbours.Offsets[^1];
        return isTwoWay ? mostEdgeCost : Time.Never;
    }

    /// <summary>How much further from the goal a vertex is than its neighbour <paramref name="from"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Rise(int from, int to)
    {
        var whole = words;
        return whole.Length == 0 ? LazyRise(from, to) : RiseIn(whole, from, to);
    }

    private static int Log2EntryBitsFor(int largestRise)
    {
        var magnitudeBits = BitOperations.Log2((uint)largestRise) + 1;
        var entryBits = BitOperations.RoundUpToPowerOf2((uint)magnitudeBits + 1);
        Debug.Assert(entryBits <= WordBits, "A rise and its sign fit in a word.");
        return BitOperations.Log2(entryBits);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int LazyRise(int from, int to) => standIn.Ask(ref words)?.Rise(from, to) ?? RiseIn(words, from, to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RiseIn(uint[] whole, int from, int to)
    {
        // Shifting up and back drops the bits of other entries, and extends the sign of the difference.
        var unusedBits = WordBits - (1 << log2EntryBits);
        return (ShiftedEntry(whole, to) - ShiftedEntry(whole, from)) << unusedBits >> unusedBits;
    }

    /// <summary>The vertex's entry in the lowest bits, with later entries of the same word above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ShiftedEntry(uint[] whole, int vertex)
    {
        // C# takes a shift count modulo the word's width, which leaves the entry's offset within its word.
        var word = whole[vertex >> (Log2WordBits - log2EntryBits)];
        return (int)(word >> (vertex << log2EntryBits));
    }
}
