namespace DistributedMapf.Planning.Tests.Continuous;

/// <summary>
/// The optimum by brute force, sharing nothing with the planner: it lists every path of each agent up to some delay,
/// and tries their combinations, with the validator's tests for walls and overlaps.
/// </summary>
internal sealed class Enumeration
{
    private const int MostPaths = 3000;

    private readonly Problem problem;
    private readonly Motion motion;
    private readonly (int Target, double Length)[][] moves;
    private readonly double[][] distances;

    public Enumeration(Problem problem)
    {
        this.problem = problem;
        motion = problem.Rules.Motion ?? new();
        moves = [.. Enumerable.Range(0, problem.Map.PlaceCount).Select(MovesFrom)];
        distances = Array.ConvertAll(problem.Goals, DistancesTo);
    }

    /// <summary>The sum of the agents' costs when alone.</summary>
    public double Floor => problem.Starts.Select((start, agent) => distances[agent][start]).Sum();

    /// <summary>
    /// The least cost of a plan, if that is at most the limit, and otherwise infinity; null if there are too many
    /// paths.
    /// </summary>
    public double? Best(double limit)
    {
        var spare = limit - Floor + 1e-6;
        var paths = new Track[problem.Starts.Length][];
        foreach (var (agent, start) in problem.Starts.Index())
        {
            var own = Paths(agent, [start], [0], distances[agent][start] + spare).Take(MostPaths);
            paths[agent] = [.. own.OrderBy(path => path.Times[^1])];
        }

        return paths.Any(own => own.Length == MostPaths) ? null : Floor + Combine([], spare);

        // The least total delay of the agents after those chosen, if that is within what is allowed.
        double Combine(List<Track> chosen, double allowed)
        {
            var agent = chosen.Count;
            var best = double.PositiveInfinity;
            if (agent == paths.Length)
                return 0;
            foreach (var path in paths[agent])
            {
                var delay = path.Times[^1] - distances[agent][problem.Starts[agent]];
                if (delay > Math.Min(allowed, best))
                    break;
                if (!chosen.Exists(other => OverlapScan.Run([other, path], motion.Radius, problem.Rules.AtGoal).Any()))
                    best = Math.Min(best, delay + Combine([.. chosen, path], Math.Min(allowed, best) - delay));
            }

            return best;
        }
    }

    /// <summary>Every way to go on from the start of a path, and reach the goal by the limit.</summary>
    private IEnumerable<Track> Paths(int agent, int[] vertices, double[] times, double limit)
    {
        var here = vertices[^1];
        if (times[^1] + distances[agent][here] > limit)
            yield break;
        if (here == problem.Goals[agent] && (vertices.Length == 1 || vertices[^2] != here))
            yield return new(agent, Array.ConvertAll(vertices, problem.Map.PositionOf), times);
        foreach (var (target, length) in moves[here].Append((here, motion.Wait)))
        {
            // An edge of no length is not taken straight back.
            if (length == 0 && vertices.Length > 1 && vertices[^2] == target)
                continue;
            foreach (var path in Paths(agent, [.. vertices, target], [.. times, times[^1] + length], limit))
                yield return path;
        }
    }

    private (int Target, double Length)[] MovesFrom(int from)
    {
        var map = problem.Map;
        var targets = Enumerable.Range(0, map.PlaceCount).Where(to => CanMove(from, to));
        return [.. targets.Select(to => (to, map.PositionOf(from).DistanceTo(map.PositionOf(to))))];
    }

    private bool CanMove(int from, int to)
    {
        var map = problem.Map;
        if (!map.IsGrid)
            return map.Successors[from].Contains(to);
        var one = map.PlaceOf(from);
        var other = map.PlaceOf(to);
        var isOnOffer = motion.HasMove(other.X - one.X, other.Y - one.Y);
        return isOnOffer && Walls.FirstHit(map, one, other, motion.Radius) is null;
    }

    private double[] DistancesTo(int goal)
    {
        var table = moves.Select((_, vertex) => vertex == goal ? 0 : double.PositiveInfinity).ToArray();
        for (var round = 0; round < table.Length; round++)
        {
            for (var vertex = 0; vertex < table.Length; vertex++)
            {
                table[vertex] = moves[vertex]
                    .Select(move => move.Length + table[move.Target])
                    .Append(table[vertex])
                    .Min();
            }
        }

        return table;
    }
}
