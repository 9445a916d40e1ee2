using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Parallel;

/// <summary>Turns open nodes into a <see cref="Parcel"/> and back. States and edits that nodes share are written once, parents first.</summary>
internal static class NodePacker
{
    /// <summary>The nodes with their paths, for another worker to go on from.</summary>
    public static Parcel Pack(List<Node> nodes, bool withPaths = true)
    {
        var edits = Number(nodes.ConvertAll(node => node.Edits), edit => edit.Previous);
        var states = Number(edits.Keys.Select(edit => edit.State), state => state.Parent);
        return new(nodes.Count == 0 ? long.MaxValue : nodes.Min(node => node.Bound), Wire.Encode(writer =>
        {
            writer.WriteList(states.Keys, (_, state) =>
            {
                writer.WriteNumber(state.Parent is null ? ~state.Agent : states[state.Parent]);
                writer.WriteList(state.Added, WriteConstraint);
            });
            writer.WriteList(edits.Keys, (_, edit) =>
            {
                writer.WriteNumber(edit.Previous is null ? -1 : edits[edit.Previous]);
                writer.WriteNumber(states[edit.State]);
                writer.WriteInts(withPaths ? edit.Path : null);
            });
            writer.WriteList(nodes, (_, node) =>
            {
                writer.WriteNumber(edits[node.Edits]);
                writer.WriteNumber(node.Bound);
                writer.WriteNumber(node.Conflicts);
            });
        }));
    }

    /// <summary>
    /// A small stand-in for a whole open list: constraints only, and with the deepest nodes replaced by their ancestors.
    /// An ancestor covers every plan of the nodes that it replaces, and takes the least of their bounds.
    /// </summary>
    public static Parcel Snapshot(OpenList open, int rootDepth, int mostNodes)
    {
        var nodes = open.Nodes.ToList();
        while (nodes.Count > mostNodes)
        {
            var depth = rootDepth + ((nodes.Max(node => node.Edits.Depth) - rootDepth) * 3 / 4);
            Dictionary<Edit, Node> lifted = [];
            foreach (var node in nodes)
            {
                var edits = node.Edits;
                while (edits.Depth > depth && edits.Previous is { } previous)
                    edits = previous;
                if (!lifted.TryGetValue(edits, out var rival) || node.Bound < rival.Bound)
                    lifted[edits] = node with { Edits = edits };
            }

            nodes = [.. lifted.Values];
        }

        return Pack(nodes, withPaths: false);
    }

    public static void Unpack(Parcel parcel, LowLevel lowLevel, OpenList open)
    {
        using var reader = Wire.Open(parcel.Nodes);
        var states = new AgentState[reader.ReadInt()];
        for (var index = 0; index < states.Length; index++)
        {
            var parent = reader.ReadInt();
            states[index] = lowLevel.With(parent < 0 ? lowLevel.Unconstrained(~parent) : states[parent], reader.ReadList(ReadConstraint));
        }

        var edits = new Edit[reader.ReadInt()];
        for (var index = 0; index < edits.Length; index++)
        {
            var (previous, state, path) = (reader.ReadInt(), states[reader.ReadInt()], reader.ReadInts());
            if (path.Length > 0)
                state.Cost = path.Length - 1;
            edits[index] = new(state, path.Length == 0 ? null : path, previous < 0 ? null : edits[previous]);
        }

        for (var left = reader.ReadInt(); left > 0; left--)
            open.Push(new(edits[reader.ReadInt()], reader.ReadLong(), reader.ReadInt(), Evaluated: false));
    }

    /// <summary>Numbers the items and all their ancestors, each after its parent.</summary>
    private static OrderedDictionary<T, int> Number<T>(IEnumerable<T> items, Func<T, T?> parentOf)
        where T : class
    {
        OrderedDictionary<T, int> numbers = [];
        Stack<T> pending = [];
        foreach (var item in items)
        {
            for (var link = item; link is not null && !numbers.ContainsKey(link); link = parentOf(link))
                pending.Push(link);
            while (pending.TryPop(out var link))
                numbers.Add(link, numbers.Count);
        }

        return numbers;
    }

    private static void WriteConstraint(BinaryWriter writer, Constraint constraint)
    {
        writer.WriteNumber((int)constraint.Kind);
        writer.WriteNumber(constraint.Vertex);
        writer.WriteNumber(constraint.First);
        writer.WriteNumber(constraint.Last);
        writer.WriteNumber(constraint.Source);
    }

    private static Constraint ReadConstraint(BinaryReader reader) => new((ConstraintKind)reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadInt());
}
