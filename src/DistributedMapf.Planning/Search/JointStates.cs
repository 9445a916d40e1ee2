using System.Diagnostics;

namespace DistributedMapf.Planning.Search;

/// <summary>
/// The joint states seen so far, each with its best cost and parent. Records lie in blocks that are never copied, and
/// are found through a table with open addressing.
/// </summary>
internal sealed class JointStates(int agents)
{
    /// <summary>What stands for a state where there is none.</summary>
    public const int None = -1;

    // A record has these fields, and then the positions.
    private const int CostField = 0;
    private const int ParentField = 1;
    private const int QueuedKeyField = 2;
    private const int Header = 3;

    // A state's number is the index of its block in the high bits, and its index within the block in the low ones.
    private const int BlockBits = 10;
    private const int BlockSize = 1 << BlockBits;

    private const int HashBits = 32;
    private const int FirstTableBits = 10;
    private const int BytesPerSlot = 8;
    private const int BytesInQueue = 32;

    /// <summary>Past this, growing the table would hold up the end of a job.</summary>
    private const int MostStates = 15_000_000;

    private readonly List<int[]> blocks = [];

    // A slot's place depends on the high bits of its hash, so that growing the table writes it in order.
    private Slot[] slots = new Slot[1 << FirstTableBits];
    private int tableBits = FirstTableBits;

    public int Count { get; private set; }

    /// <summary>Counts the table and the open list too.</summary>
    public long Bytes => (BytesPerState * Count) + ((long)BytesPerSlot * slots.Length);

    private long BytesPerState => ((long)sizeof(int) * (Header + agents)) + BytesInQueue;

    public bool Outgrows(long mostBytes) => Bytes > mostBytes || Count >= MostStates;

    public int Cost(int state) => Record(state)[CostField];

    /// <summary>The key of the state's latest entry in the open list. Entries with other keys are stale.</summary>
    public ref int QueuedKey(int state) => ref Record(state)[QueuedKeyField];

    public ReadOnlySpan<int> Positions(int state) => Record(state)[Header..];

    /// <summary>Records a way to the positions. Returns their state, or none if a way as cheap is known.</summary>
    public int Improve(ReadOnlySpan<int> positions, int cost, int parent)
    {
        if (2L * Count >= slots.Length)
            Grow();
        var hash = HashOf(positions);
        ref var slot = ref SlotOf(positions, hash);
        if (slot.IsEmpty)
            slot = new(hash, Add(positions));
        else if (Cost(slot.State) <= cost)
            return None;
        var record = Record(slot.State);
        record[CostField] = cost;
        record[ParentField] = parent;
        return slot.State;
    }

    /// <summary>The state of the positions, or none.</summary>
    public int Find(ReadOnlySpan<int> positions)
    {
        var slot = SlotOf(positions, HashOf(positions));
        return slot.IsEmpty ? None : slot.State;
    }

    /// <summary>The positions of each state on the way to one, beginning with the state that has no parent.</summary>
    public List<int[]> StepsTo(int last)
    {
        List<int[]> steps = [];
        for (var state = last; state != None; state = Record(state)[ParentField])
            steps.Add([.. Positions(state)]);
        steps.Reverse();
        return steps;
    }

    /// <summary>Each agent's path through the steps, up to its last arrival or until it retires.</summary>
    public static int[][] PathsOf(List<int[]> steps)
    {
        var paths = new int[steps[0].Length][];
        for (var agent = 0; agent < paths.Length; agent++)
        {
            int[] path = [.. steps.Select(step => step[agent]).TakeWhile(position => position >= 0)];
            var arrival = path.AsSpan().LastIndexOfAnyExcept(path[^1]) + 1;
            paths[agent] = path[..(arrival + 1)];
        }

        return paths;
    }

    /// <summary>Never 0, which marks an empty slot.</summary>
    private static uint HashOf(ReadOnlySpan<int> positions)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        var hash = 0UL;
        foreach (var position in positions)
            hash = (hash * GoldenRatio) + (uint)position;
        return (uint)SeededRandom.Mix(hash) | 1;
    }

    /// <summary>Where the search for a slot begins.</summary>
    private int HomeOf(uint hash) => (int)(hash >> (HashBits - tableBits));

    /// <summary>The slot that holds the positions, or else the empty one in which they belong.</summary>
    private ref Slot SlotOf(ReadOnlySpan<int> positions, uint hash)
    {
        for (var index = HomeOf(hash); ; index++)
        {
            ref var slot = ref slots[index & (slots.Length - 1)];
            if (slot.IsEmpty || (slot.Hash == hash && Positions(slot.State).SequenceEqual(positions)))
                return ref slot;
        }
    }

    private int Add(ReadOnlySpan<int> positions)
    {
        if (Count == blocks.Count * BlockSize)
            blocks.Add(new int[BlockSize * (Header + agents)]);
        positions.CopyTo(Record(Count)[Header..]);
        return Count++;
    }

    private void Grow()
    {
        var old = slots;
        slots = new Slot[2 * old.Length];
        tableBits++;
        Debug.Assert(tableBits < HashBits, "The lowest bit of a hash is always set, so no index may use it.");
        foreach (var slot in old)
        {
            if (slot.IsEmpty)
                continue;
            var index = HomeOf(slot.Hash);
            while (!slots[index].IsEmpty)
                index = (index + 1) & (slots.Length - 1);
            slots[index] = slot;
        }
    }

    private Span<int> Record(int state) =>
        blocks[state >> BlockBits].AsSpan((state & (BlockSize - 1)) * (Header + agents), Header + agents);

    private readonly record struct Slot(uint Hash, int State)
    {
        public bool IsEmpty => Hash == 0;
    }
}
