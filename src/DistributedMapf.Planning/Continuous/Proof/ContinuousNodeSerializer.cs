using DistributedMapf.Planning.Sharing;
using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Encodes open nodes of the continuous tree as two lists: agent states, parents first, and nodes, which refer to
/// states by their index. The receiver works out routes and dependencies again. Checkpoints store this encoding.
/// </summary>
internal static class ContinuousNodeSerializer
{
    /// <summary>The index that stands for an agent's state with no constraints, which is not written.</summary>
    private const int Unconstrained = -1;

    public static SerializedNodes Serialize(List<ContinuousNode> nodes) => Encode(nodes.ConvertAll(Summarise));

    /// <summary>A small stand-in for an open list, with ancestors in place of deep nodes.</summary>
    public static SerializedNodes Snapshot(IEnumerable<ContinuousNode> open, int mostNodes) =>
        Encode(Ancestry.ReplaceByAncestors(
            [.. open.Select(Summarise)],
            mostNodes,
            depthOf: node => node.Depth,
            parentOf: (ContinuousNode node) => node.Parent));

    public static void Deserialize(SerializedNodes nodes, Pathfinder pathfinder, ContinuousTreeSearch tree)
    {
        using var reader = Wire.Open(nodes.Bytes);
        var states = new ContinuousAgent[reader.ReadInt()];
        for (var index = 0; index < states.Length; index++)
        {
            var agent = reader.ReadInt();
            var parent = StateOf(agent, reader.ReadInt());
            var added = reader.ReadList(ContinuousConstraint.Read);
            states[index] = pathfinder.Child(parent, added, reader.ReadLong());
        }

        for (var left = reader.ReadInt(); left > 0; left--)
        {
            ContinuousAgent[] memberStates = [.. tree.Members.Zip(reader.ReadInts(), StateOf)];
            var bound = reader.ReadLong();
            tree.Push(new(null, memberStates, new Route[memberStates.Length], bound));
        }

        ContinuousAgent StateOf(int agent, int index) =>
            index == Unconstrained ? pathfinder.Root(agent) : states[index];
    }

    public static SerializedNodes Encode(List<NodeSummary<ContinuousNode>> nodes)
    {
        var constrained = nodes.SelectMany(node => node.Link.States).Where(IsConstrained);
        var indices = Ancestry.NumberParentsFirst(constrained, ConstrainedParent);
        var bytes = Wire.Encode(writer =>
        {
            writer.WriteList(indices.Keys, (_, state) =>
            {
                writer.WriteNumber(state.Agent);
                writer.WriteNumber(IndexOf(state.Parent));
                writer.WriteList(state.Added, ContinuousConstraint.Write);
                writer.WriteNumber(state.Bound);
            });
            writer.WriteList(nodes, (_, node) =>
            {
                writer.WriteInts(Array.ConvertAll(node.Link.States, IndexOf));
                writer.WriteNumber(node.Bound);
            });
        });
        return new(nodes.Count == 0 ? Ticks.Never : nodes.Min(node => node.Bound), bytes);

        int IndexOf(ContinuousAgent? state) => state?.Parent is null ? Unconstrained : indices[state];
    }

    private static bool IsConstrained(ContinuousAgent? state) => state?.Parent is not null;

    private static ContinuousAgent? ConstrainedParent(ContinuousAgent state) =>
        IsConstrained(state.Parent) ? state.Parent : null;

    private static NodeSummary<ContinuousNode> Summarise(ContinuousNode node) => new(node, node.Bound);
}
