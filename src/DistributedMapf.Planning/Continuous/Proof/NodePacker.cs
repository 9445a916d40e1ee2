using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Writes open nodes as their constraints and bounds. Routes and links are worked out again by whoever takes them.</summary>
internal static class NodePacker
{
    private const int Root = -1;

    public static Parcel Pack(IReadOnlyCollection<(Node Node, long Bound)> nodes) => new(nodes.Select(entry => entry.Bound).DefaultIfEmpty(Ticks.Never).Min(), Wire.Encode(writer =>
    {
        Dictionary<AgentState, int> numbers = [];
        List<AgentState> listed = [];
        Stack<AgentState> unlisted = new();
        foreach (var state in nodes.SelectMany(entry => entry.Node.States))
        {
            for (var ancestor = state; ancestor.Parent is not null && !numbers.ContainsKey(ancestor); ancestor = ancestor.Parent)
                unlisted.Push(ancestor);
            for (; unlisted.TryPop(out var next); listed.Add(next))
                numbers[next] = listed.Count;
        }

        writer.WriteList(listed, (writer, state) =>
        {
            writer.WriteNumber(state.Agent);
            writer.WriteNumber(NumberOf(state.Parent));
            writer.WriteList(state.Added, Constraint.Write);
            writer.WriteNumber(state.Bound);
        });
        writer.WriteList(nodes, (writer, entry) =>
        {
            writer.WriteInts(Array.ConvertAll(entry.Node.States, NumberOf));
            writer.WriteNumber(entry.Bound);
        });

        int NumberOf(AgentState? state) => state?.Parent is null ? Root : numbers[state];
    }));

    public static void Unpack(Parcel parcel, Pathfinder paths, TreeSearch tree)
    {
        using var reader = Wire.Open(parcel.Nodes);
        var states = new AgentState[reader.ReadInt()];
        for (var number = 0; number < states.Length; number++)
            states[number] = paths.Child(StateOf(reader.ReadInt(), reader.ReadInt()), reader.ReadList(Constraint.Read), reader.ReadLong());
        for (var count = reader.ReadInt(); count > 0; count--)
            tree.Push(new(null, [.. tree.Members.Zip(reader.ReadInts(), StateOf)], new Route[tree.Members.Length], reader.ReadLong()));

        AgentState StateOf(int agent, int number) => number == Root ? paths.Root(agent) : states[number];
    }

    /// <summary>Stands for all of the nodes. If they are too many, ancestors stand for them, each with the least bound below it.</summary>
    public static Parcel Snapshot(IEnumerable<Node> open, int mostNodes)
    {
        var bounds = open.ToDictionary(node => node, node => node.Bound);
        for (var depth = bounds.Keys.Select(node => node.Depth).DefaultIfEmpty().Max(); bounds.Count > mostNodes && depth > 0;)
        {
            depth = depth * 3 / 4;
            Dictionary<Node, long> higher = [];
            foreach (var (node, bound) in bounds)
            {
                var ancestor = node;
                while (ancestor.Depth > depth && ancestor.Parent is { } parent)
                    ancestor = parent;
                higher[ancestor] = Math.Min(bound, higher.GetValueOrDefault(ancestor, Ticks.Never));
            }

            bounds = higher;
        }

        return Pack([.. bounds.Select(entry => (entry.Key, entry.Value))]);
    }
}
