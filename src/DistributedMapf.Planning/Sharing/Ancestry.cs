using System.Diagnostics;

namespace DistributedMapf.Planning.Sharing;

/// <summary>
/// What serializing open nodes needs of trees that are held as links to parents. A link is any object that is compared
/// by reference, and has its parent's constraints and perhaps more.
/// </summary>
internal static class Ancestry
{
    /// <summary>Numbers the links and all their ancestors from zero, each after its parent.</summary>
    public static OrderedDictionary<TLink, int> NumberParentsFirst<TLink>(
        IEnumerable<TLink> links,
        Func<TLink, TLink?> parentOf)
        where TLink : class
    {
        OrderedDictionary<TLink, int> numbers = [];
        Stack<TLink> unnumbered = [];
        foreach (var start in links)
        {
            for (var link = start; link is not null && !numbers.ContainsKey(link); link = parentOf(link))
                unnumbered.Push(link);
            while (unnumbered.TryPop(out var link))
                numbers.Add(link, numbers.Count);
        }

        return numbers;
    }

    /// <summary>
    /// Replaces the deepest nodes by their ancestors until few enough are left, or all are roots. An ancestor allows
    /// every plan of the nodes that it replaces, and takes the least of their bounds, so no plan is lost.
    /// </summary>
    /// <param name="nodes">The open nodes.</param>
    /// <param name="mostNodes">How many may be left.</param>
    /// <param name="depthOf">How many links lie between a link and its root.</param>
    /// <param name="parentOf">It is asked only of links that are not roots.</param>
    public static List<NodeSummary<TLink>> ReplaceByAncestors<TLink>(
        List<NodeSummary<TLink>> nodes,
        int mostNodes,
        Func<TLink, int> depthOf,
        Func<TLink, TLink?> parentOf)
        where TLink : class
    {
        var depth = nodes.Count == 0 ? 0 : nodes.Max(node => depthOf(node.Link));
        while (nodes.Count > mostNodes && depth > 0)
        {
            depth = depth * 3 / 4;
            Dictionary<TLink, NodeSummary<TLink>> ancestors = [];
            foreach (var node in nodes)
            {
                var ancestor = node.Link;
                while (depthOf(ancestor) > depth)
                    ancestor = parentOf(ancestor) ?? throw new UnreachableException("Only a root has no parent.");
                if (!ancestors.TryGetValue(ancestor, out var known) || node.Bound < known.Bound)
                    ancestors[ancestor] = node with { Link = ancestor };
            }

            nodes = [.. ancestors.Values];
        }

        return nodes;
    }
}
