using static System.FormattableString;

namespace DistributedMapf.Formats;

/// <summary>
/// Draws a graph for Graphviz: a row for each agent, black edges for fixed orders and two red ones for each pair.
/// </summary>
internal static class GraphDot
{
    public static void Write(ExecutionGraph graph, TextWriter writer)
    {
        var routes = graph.Routes;
        writer.WriteLine($"digraph {graph.Kind.ToString().ToLowerInvariant()} {{");
        writer.WriteLine("  rankdir=LR; newrank=true; node [shape=box, style=rounded];");
        for (var agent = 0; agent < routes.AgentCount; agent++)
        {
            writer.WriteLine(Invariant($"  subgraph cluster_{agent} {{"));
            writer.WriteLine($"    label=\"agent {Escape(routes.Names[agent])}\";");
            for (var index = 0; index < routes.LengthOf(agent); index++)
            {
                var visit = routes.Visit(agent, index);
                var place = Escape(routes.Places[routes.PlaceOf[visit]].ToString());
                writer.WriteLine(Invariant($"    a{agent}_{index} [label=\"{place}\\nt={routes.TimeOf[visit]}\"];"));
                if (index > 0)
                {
                    writer.WriteLine(
                        Invariant($"    a{agent}_{index - 1} -> a{agent}_{index} [color=gray, weight=10];"));
                }
            }

            writer.WriteLine("  }");
        }

        foreach (var edge in graph.EdgeArray)
            writer.WriteLine(Invariant($"  a{edge.From}_{edge.FromIndex} -> a{edge.To}_{edge.ToIndex};"));
        for (var number = 0; number < graph.PairArray.Length; number++)
        {
            var pair = graph.PairArray[number];

            // An agent that comes the other way waits for the whole run, and one that follows only for its first place.
            var passed = pair.Opposite ? pair.Length : 1;
            var length = pair.Length > 1 ? Invariant($" ({pair.Length} places)") : "";
            var style = Invariant($"color=red, label=\"pair {number}{length}\"");
            var planned = Invariant($"a{pair.First}_{pair.FirstIndex + passed} -> a{pair.Second}_{pair.SecondIndex}");
            var switched = Invariant($"a{pair.Second}_{pair.SecondIndex + passed} -> a{pair.First}_{pair.FirstIndex}");
            writer.WriteLine($"  {planned} [{style}];");
            writer.WriteLine($"  {switched} [{style}, style=dashed, constraint=false];");
        }

        writer.WriteLine("}");
    }

    private static string Escape(string text) =>
        text.Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal)
            .ReplaceLineEndings(" ");
}
