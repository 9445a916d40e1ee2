using DistributedMapf.Planning.Anytime.FirstPlan;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Distances;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Fleet.Breakdowns;

/// <summary>
/// Moves of a whole fleet that bring as many robots to their goals as LaCAM can, with no rotation. A robot that cannot
/// get there makes way for the others, and may end anywhere. If the search fails for all robots together, it admits
/// them by halves, so that a few that cannot be let through do not strand the rest. Each search is complete, but for a
/// limit on its work.
/// </summary>
internal sealed class JointMove
{
    private const int MostSearches = 64;

    /// <summary>A search gives up after so many moves of single robots, in all the steps that it has tried.</summary>
    private const int MostRobotMoves = 2_000_000;

    /// <summary>However large the fleet, it tries at least this many steps.</summary>
    private const int FewestSteps = 5000;

    /// <summary>A small fleet's steps cost more than their moves, so it tries at most this many.</summary>
    private const int MostSteps = 100_000;

    private readonly Map map;
    private readonly int[] starts;
    private readonly int[] goals;
    private readonly CancellationToken cancellation;

    // The robots that end at their goals in the paths found so far.
    private HashSet<int> admitted;
    private int searches;

    private JointMove(Map map, int[] starts, int[] goals, CancellationToken cancellation)
    {
        this.map = map;
        this.starts = starts;
        this.goals = goals;
        this.cancellation = cancellation;
        admitted = [.. Enumerable.Range(0, starts.Length).Where(robot => starts[robot] == goals[robot])];
        Paths = Array.ConvertAll(starts, start => new[] { start });
        HasWay = [.. starts.Select((start, robot) => start == goals[robot] || From(start)[goals[robot]] != Time.Never)];
    }

    /// <summary>Each robot's place at each step.</summary>
    public int[][] Paths { get; private set; }

    /// <summary>For each robot, whether it could reach its goal if it were alone.</summary>
    public bool[] HasWay { get; }

    public static JointMove Find(Map map, int[] starts, int[] goals, CancellationToken cancellation)
    {
        var move = new JointMove(map, starts, goals, cancellation);
        move.Admit([.. Enumerable.Range(0, starts.Length).Where(robot => move.HasWay[robot]).Except(move.admitted)]);
        return move;
    }

    private void Admit(int[] robots)
    {
        if (robots.Length == 0 || searches == MostSearches)
            return;
        HashSet<int> wanted = [.. admitted, .. robots];
        if (Search(wanted) is { } paths)
        {
            admitted = wanted;
            Paths = paths;
        }
        else if (robots.Length > 1)
        {
            Admit(robots[..(robots.Length / 2)]);
            Admit(robots[(robots.Length / 2)..]);
        }
    }

    /// <summary>Paths after which those robots are at their goals; null if none were found.</summary>
    private int[][]? Search(HashSet<int> wanted)
    {
        searches++;
        if (Targets(wanted) is not { } targets)
            return null;
        var agents = starts.Select((start, robot) =>
            new Agent($"{robot}", map.PlaceOf(start), map.PlaceOf(targets[robot])));
        var problem = new Problem(map, agents, new(Rotations: Rotations.Forbid));
        var tables = new PackedDistanceTables(problem, new MemoryBudget(long.MaxValue));
        var lacam = new Lacam(problem, new MoveGuide(starts.Length, tables), new SeededRandom((ulong)searches))
        {
            IsEnough = positions => wanted.All(robot => positions[robot] == goals[robot]),
        };
        var steps = Math.Clamp(MostRobotMoves / starts.Length, FewestSteps, MostSteps);
        for (var step = 0; step < steps && !lacam.IsFinished; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            lacam.Step(ceiling: long.MaxValue, cancellation);
        }

        return lacam.Paths;
    }

    /// <summary>
    /// The goals of the wanted robots and, for each other one, the nearest place that is nobody's target yet. Null if
    /// one of them can reach no such place.
    /// </summary>
    private int[]? Targets(HashSet<int> wanted)
    {
        int[] targets = [.. goals];
        var taken = wanted.Select(robot => goals[robot]).ToHashSet();
        List<int> displaced = [];
        foreach (var robot in Enumerable.Range(0, starts.Length).Except(wanted))
        {
            targets[robot] = starts[robot];
            if (!taken.Add(starts[robot]))
                displaced.Add(robot);
        }

        foreach (var robot in displaced)
        {
            var distances = From(starts[robot]);
            var nearest = Enumerable.Range(0, map.PlaceCount).Except(taken).MinBy(place => distances[place]);
            if (distances[nearest] == Time.Never)
                return null;
            targets[robot] = nearest;
            taken.Add(nearest);
        }

        return targets;
    }

    private int[] From(int start)
    {
        cancellation.ThrowIfCancellationRequested();
        var distances = new int[map.PlaceCount];
        BreadthFirstSearch.Fill(distances, map.Successors, start);
        return distances;
    }
}
