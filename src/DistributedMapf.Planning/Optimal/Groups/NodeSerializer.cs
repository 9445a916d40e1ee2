using DistributedMapf.Planning.Optimal.Tree;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Optimal.Groups;

/// <summary>
/// Encodes open nodes of the discrete tree as three lists: agent states, edits and nodes. States and edits that nodes
/// share are written once, parents first, and referred to by their index. Checkpoints store this encoding.
/// </summary>
internal static class NodeSerializer
{
    private const int NoEdit = -1;

    /// <summary>The nodes with their paths, for another worker to go on from.</summary>
    public static SerializedNodes Serialize(List<TreeNode> nodes) =>
        Encode(nodes.ConvertAll(Summarise), withPaths: true);

    /// <summary>A small stand-in for an open list, with no paths, and ancestors in place of deep nodes.</summary>
    /// <param name="open">The open list.</param>
    /// <param name="memberCount">The size of the group. A root is a chain of one edit for each member.</param>
    /// <param name="mostNodes">How many nodes the snapshot may have.</param>
    public static SerializedNodes Snapshot(OpenList open, int memberCount, int mostNodes)
    {
        var nodes = Ancestry.ReplaceByAncestors(
            [.. open.Nodes.Select(Summarise)],
            mostNodes,
            depthOf: edit => edit.Depth - memberCount,
            parentOf: (NodeEdit edit) => edit.Previous);
        return Encode(nodes, withPaths: false);
    }

    public static void Deserialize(SerializedNodes nodes, LowLevel lowLevel, OpenList open)
    {
        using var reader = Wire.Open(nodes.Bytes);
        var states = ReadStates(reader, lowLevel);
        var edits = ReadEdits(reader, states);
        for (var left = reader.ReadInt(); left > 0; left--)
        {
            var newestEdit = edits[reader.ReadInt()];
            var bound = reader.ReadLong();
            var conflicts = reader.ReadInt();
            open.Push(new(newestEdit, bound, conflicts, Evaluated: false));
        }
    }

    private static NodeSummary<NodeEdit> Summarise(TreeNode node) => new(node.Edits, node.Bound, node.Conflicts);

    private static SerializedNodes Encode(List<NodeSummary<NodeEdit>> nodes, bool withPaths)
    {
        var edits = Ancestry.NumberParentsFirst(nodes.Select(node => node.Link), edit => edit.Previous);
        var states = Ancestry.NumberParentsFirst(edits.Keys.Select(edit => edit.State), state => state.Parent);
        var bytes = Wire.Encode(writer =>
        {
            writer.WriteList(states.Keys, (_, state) =>
            {
                // A state with no parent names its agent instead, as a negative number.
                writer.WriteNumber(state.Parent is null ? ~state.Agent : states[state.Parent]);
                writer.WriteList(state.Added, WriteConstraint);
            });
            writer.WriteList(edits.Keys, (_, edit) =>
            {
                writer.WriteNumber(edit.Previous is null ? NoEdit : edits[edit.Previous]);
                writer.WriteNumber(states[edit.State]);
                writer.WriteInts(withPaths ? edit.Path : null);
            });
            writer.WriteList(nodes, (_, node) =>
            {
                writer.WriteNumber(edits[node.Link]);
                writer.WriteNumber(node.Bound);
                writer.WriteNumber(node.Conflicts);
            });
        });
        return new(nodes.Count == 0 ? long.MaxValue : nodes.Min(node => node.Bound), bytes);
    }

    private static ConstrainedAgent[] ReadStates(BinaryReader reader, LowLevel lowLevel)
    {
        var states = new ConstrainedAgent[reader.ReadInt()];
        for (var index = 0; index < states.Length; index++)
        {
            var parentIndex = reader.ReadInt();
            var parent = parentIndex < 0 ? lowLevel.Unconstrained(~parentIndex) : states[parentIndex];
            states[index] = lowLevel.With(parent, reader.ReadList(ReadConstraint));
        }

        return states;
    }

    private static NodeEdit[] ReadEdits(BinaryReader reader, ConstrainedAgent[] states)
    {
        var edits = new NodeEdit[reader.ReadInt()];
        for (var index = 0; index < edits.Length; index++)
        {
            var previous = reader.ReadInt();
            var state = states[reader.ReadInt()];
            var path = reader.ReadInts();

            // Paths in this tree are cheapest ones, so a path spares the search for its state's cost.
            if (path.Length > 0)
                state.Cost = path.Length - 1;
            edits[index] = new(state, path.Length == 0 ? null : path, previous == NoEdit ? null : edits[previous]);
        }

        return edits;
    }

    private static void WriteConstraint(BinaryWriter writer, Constraint constraint)
    {
        writer.WriteNumber((int)constraint.Kind);
        writer.WriteNumber(constraint.Vertex);
        writer.WriteNumber(constraint.First);
        writer.WriteNumber(constraint.Last);
        writer.WriteNumber(constraint.Source);
    }

    private static Constraint ReadConstraint(BinaryReader reader)
    {
        var kind = (ConstraintKind)reader.ReadInt();
        var vertex = reader.ReadInt();
        var first = reader.ReadInt();
        var last = reader.ReadInt();
        var source = reader.ReadInt();
        return new(kind, vertex, first, last, source);
    }
}
