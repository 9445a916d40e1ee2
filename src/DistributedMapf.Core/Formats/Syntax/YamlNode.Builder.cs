using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace DistributedMapf.Formats;

internal sealed partial class YamlNode
{
    /// <summary>Makes nodes from the parser's events, and resolves aliases and merge keys.</summary>
    private sealed class Builder(InputFile file, Parser parser)
    {
        private const string MergeKey = "<<";
        private const int MostMergedKeys = 10_000_000;

        private readonly Dictionary<AnchorName, YamlNode> anchors = [];
        private long mergedKeys;

        public YamlNode Read(int depth)
        {
            if (parser.TryConsume<AnchorAlias>(out var alias))
                return Resolve(alias);
            var start = parser.Consume<NodeEvent>();
            var node = new YamlNode(file, start);
            if (depth > Limits.Nesting)
                throw node.Fault($"values are nested more than the limit of {Limits.Nesting} deep");
            if (node.children is { } children)
                ReadChildren(children, node.isMapping, depth + 1);
            if (!start.Anchor.IsEmpty)
                anchors[start.Anchor] = node;
            return node;
        }

        private void ReadChildren(List<YamlNode> children, bool isMapping, int depth)
        {
            while (!parser.TryConsume<MappingEnd>(out _) && !parser.TryConsume<SequenceEnd>(out _))
            {
                var isValueNext = isMapping && children.Count % 2 == 1;
                if (isValueNext)
                    children[^1].holdsAnchor = parser.Current is NodeEvent { Anchor.IsEmpty: false };
                children.Add(Read(depth));
            }

            if (isMapping)
                Merge(children);
        }

        private YamlNode Resolve(AnchorAlias alias)
        {
            var node = anchors.GetValueOrDefault(alias.Value)
                ?? throw file.Fault(
                    $"the alias {InputFile.Quote(alias.Value.Value)} names nothing that ends before it",
                    (int)alias.Start.Line);
            node.isAliased = true;
            return node;
        }

        /// <summary>
        /// Replaces the merge key with the entries of the mappings that it names, unless the mapping has its own.
        /// </summary>
        private void Merge(List<YamlNode> entries)
        {
            var at = entries.FindIndex(node => node.text == MergeKey);
            if (at < 0 || at % 2 == 1)
                return;
            var merged = entries[at + 1];
            entries.RemoveRange(at, 2);
            var keys = entries.Where((_, index) => index % 2 == 0).Select(key => key.text).ToHashSet();
            foreach (var source in merged.isMapping ? [merged] : merged.Items("what is merged"))
            {
                foreach (var (key, value) in source.Entries("what is merged"))
                {
                    ReadingCost.Take(1, ReadingCost.MarkupByte);
                    mergedKeys++;
                    if (mergedKeys > MostMergedKeys)
                        throw merged.Fault($"merge keys stand for more than the limit of {MostMergedKeys} entries");
                    if (keys.Add(key.text))
                        entries.AddRange(key, value);
                }
            }
        }
    }
}
