using System.Globalization;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Discrete problems whose vertices are those of a move graph, and whose edges are among its moves.</summary>
internal static class DiscreteProblems
{
    /// <summary>Making a roadmap cannot be interrupted, so a larger graph is not copied.</summary>
    private const int MostCopiedMoves = 200_000;

    /// <summary>
    /// The problem on its own map, if discs can use all of its edges; then, if a grid has other moves than those, the
    /// problem on all moves. Rotations are forbidden, as they cannot be made one move at a time.
    /// </summary>
    public static IEnumerable<Problem> For(Problem problem, MoveGraph graph)
    {
        var motion = problem.Rules.Motion ?? new();
        var fitsCell = motion.Radius <= 0.5;
        if (!graph.IsGrid || fitsCell)
            yield return On(problem.Map, problem);
        if (graph.IsGrid && (motion.Moves > 4 || !fitsCell) && graph.Arcs.Length <= MostCopiedMoves)
            yield return On(RoadmapOf(graph), problem);
    }

    private static Problem On(Map map, Problem problem)
    {
        var agents = problem.Agents.Select((agent, index) =>
            new Agent(agent.Name, map.PlaceOf(problem.Starts[index]), map.PlaceOf(problem.Goals[index])));
        return new(map, agents, new(problem.Rules.AtGoal, Rotations.Forbid));
    }

    private static Map RoadmapOf(MoveGraph graph)
    {
        string[] names = [.. graph.Points.Select((_, vertex) => vertex.ToString(CultureInfo.InvariantCulture))];
        return Map.Roadmap(names, graph.Arcs.Select((arc, move) => (names[graph.Sources[move]], names[arc.Vertex])));
    }
}
