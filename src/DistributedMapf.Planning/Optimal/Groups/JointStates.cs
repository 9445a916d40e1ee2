using System.Runtime.InteropServices;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>The joint states seen so far, each with its best cost and parent, in one flat array.</summary>
internal sealed class JointStates : IEqualityComparer<int>
{
    private const int Header = 2;

    private readonly int agents;
    private readonly HashSet<int> index;

    // Each record is a cost, a parent and the positions. The one after the last serves as the key of a look-up.
    private int[] records = new int[1024];

    public JointStates(int agents) => (this.agents, index) = (agents, new(this));

    /// <summary>Counts the index and the open list too.</summary>
    public long Bytes => (4L * records.Length) + (64L * index.Count);

    public int Cost(int state) => Record(state)[0];

    public ReadOnlySpan<int> Positions(int state) => Record(state)[Header..];

    /// <summary>Records a way to these positions and returns their state, or -1 if one as cheap is known.</summary>
    public int Improve(ReadOnlySpan<int> positions, int cost, int parent)
    {
        var state = index.Count;
        if ((state + 1) * (Header + agents) > records.Length)
            Array.Resize(ref records, 2 * records.Length);
        positions.CopyTo(Record(state)[Header..]);
        if (!index.Add(state) && index.TryGetValue(state, out state) && Cost(state) <= cost)
            return -1;
        Record(state)[0] = cost;
        Record(state)[1] = parent;
        return state;
    }

    /// <summary>Each agent's path from the start to a state, without its waits at the end.</summary>
    public int[][] PathsTo(int last)
    {
        var paths = new int[agents][];
        for (var agent = 0; agent < agents; agent++)
        {
            List<int> backwards = [];
            for (var state = last; state >= 0; state = Record(state)[1])
            {
                var position = Positions(state)[agent];
                if (position >= 0 && (backwards.Count != 1 || backwards[0] != position))
                    backwards.Add(position);
            }

            backwards.Reverse();
            paths[agent] = [.. backwards];
        }

        return paths;
    }

    public bool Equals(int x, int y) => Positions(x).SequenceEqual(Positions(y));

    public int GetHashCode(int obj)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(Positions(obj)));
        return hash.ToHashCode();
    }

    private Span<int> Record(int state) => records.AsSpan(state * (Header + agents), Header + agents);
}
