using DistributedMapf.Planning.Anytime;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tests.Continuous;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Planning.Tidying;

namespace DistributedMapf.Planning.Tests;

/// <summary>Among plans of one cost, the one that is returned has no needless moves.</summary>
public class TidyingTests
{
    private static TidyingBudget Plenty => new(TimeSpan.MaxValue, isAwaited: false);

    /// <summary>The first agent is one step from its goal, in the lane that the others must pass along.</summary>
    private static Problem Convoy(Rules rules) =>
        Instances.Grid("@@@@.@@@@/.........", rules, (4, 0, 4, 1), (0, 1, 6, 1), (1, 1, 7, 1), (2, 1, 8, 1));

    [Theory]
    [InlineData(Solver.Auto)]
    [InlineData(Solver.Optimal)]
    [InlineData(Solver.Bounded)]
    [InlineData(Solver.Anytime)]
    [InlineData(Solver.Greedy)]
    public void An_agent_waits_beside_its_goal_until_a_convoy_has_passed(Solver solver)
    {
        var problem = Convoy(default);

        var result = solver == Solver.Greedy
            ? Discs.Solve(problem, new() { Solver = solver })
            : Driver.Solve(problem, new(), mostNodes: 100, solver);

        Assert.Equal([1, 6, 6, 6], Enumerable.Range(0, 4).Select(agent => Moves(result.Plan?.PathOf(agent) ?? [])));
    }

    [Fact]
    public void A_disc_that_drives_in_and_out_waits_instead()
    {
        var problem = Convoy(new(Motion: new() { Radius = 0.3, Wait = 0.5 }));
        int[][] paths = [[0, 5, 0, 0, 0, 5], [1, 2, 3, 4, 5, 6, 7], [2, 3, 4, 5, 6, 7, 8], [3, 4, 5, 6, 7, 8, 9]];
        var timedPaths = Array.ConvertAll(
            paths,
            path => new TimedPath(path, [.. path.Select((_, time) => MoveGraph.Scale.ToTicks(time))]));

        var plan = new PlanMaker(new(problem, problem.Rules.Motion ?? new())).Make(timedPaths, Plenty);

        Assert.Empty(PlanValidator.FindFaults(problem, plan));
        Assert.Equal((1, 23), (Moves(plan.PathOf(0)), plan.Cost));
    }

    [Theory]
    [InlineData(Solver.Optimal, 1, 5, "u")]
    [InlineData(Solver.Optimal, 5, 1, "d")]
    [InlineData(Solver.Anytime, 1, 5, "u")]
    [InlineData(Solver.Anytime, 5, 1, "d")]
    public void Of_two_ways_with_as_many_edges_the_shorter_is_taken(Solver solver, int up, int down, string shorter)
    {
        (string, double, double)[] vertices = [("a", 0, 0), ("u", 1, up), ("d", 1, -down), ("z", 2, 0)];

        var result = Driver.Solve(Discs.Roadmap(vertices, "au uz ad dz", default, "az"), new(), mostNodes: 100, solver);

        Assert.Equal(["a", shorter, "z"], result.Plan?.PathOf(0).Select(place => place.Name));
    }

    [Fact]
    public void A_tidied_plan_is_valid_keeps_each_cost_and_leaves_no_agent_a_path_with_fewer_moves()
    {
        var saved = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var rules = new Rules((AtGoal)(seed % 2), (Rotations)(seed / 2 % 2));
            var problem = seed % 5 == 0 ? Instances.Crowd(seed, 5, 0.1, 10, rules) : Instances.Small(seed);
            var distances = new PackedDistanceTables(problem, new(long.MaxValue));
            if (UntidiedPlan(problem, distances, seed) is not { } before)
                continue;

            var after = new PlanTidier(problem, agent => GoalDistance.Of(distances[agent])).Tidy(before, Plenty);

            Assert.Empty(PlanValidator.FindFaults(problem, Plan.FromVertices(problem, after)));
            Assert.Equal(Plan.FromVertices(problem, before).Cost, Plan.FromVertices(problem, after).Cost);
            for (var agent = 0; agent < after.Length; agent++)
            {
                Assert.Equal((seed, FewestMoves(problem, after, agent)), (seed, Moves(after[agent])));
                saved += Moves(before[agent]) - Moves(after[agent]);
            }
        }

        Assert.True(saved > 100, $"only {saved} moves were needless");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Cutting_excursions_keeps_a_crowds_plan_valid(bool keepsCosts)
    {
        var problem = Instances.Crowd(seed: 2, side: 12, blocked: 0.05, agents: 80, new(Rotations: Rotations.Forbid));
        var paths = UntidiedPlan(problem, new(problem, new(long.MaxValue)), seed: 0) ?? [];
        var before = Plan.FromVertices(problem, paths);

        Assert.True(new ExcursionCutter(problem.Map.PlaceCount, keepsCosts).Cut(paths));

        var after = Plan.FromVertices(problem, paths);
        Assert.Empty(PlanValidator.FindFaults(problem, after));
        Assert.InRange(after.Cost, keepsCosts ? before.Cost : 0, before.Cost);
    }

    private static int Moves<T>(IReadOnlyList<T> path) =>
        path.Zip(path.Skip(1)).Count(step => !Equals(step.First, step.Second));

    private static int[][]? UntidiedPlan(Problem problem, PackedDistanceTables distances, int seed)
    {
        if (Enumerable.Range(0, problem.Agents.Count).Any(agent => distances[agent].AtStart == Time.Never))
            return null;
        var attempt = PlanAttempts.Begin(PlanAttempts.Complete, problem, distances, seed, new(long.MaxValue));
        while (!attempt.IsFinished)
            attempt.Step(ceiling: 200_000, CancellationToken.None);
        return attempt.Paths;
    }

    /// <summary>Tries every step at every time, for a path that ends when the agent's own does.</summary>
    private static int FewestMoves(Problem problem, int[][] paths, int agent)
    {
        var arrival = paths[agent].Length - 1;
        var goal = problem.Goals[agent];
        Dictionary<int, int> fewest = new() { [problem.Starts[agent]] = 0 };
        for (var time = 1; time <= arrival; time++)
        {
            var mayLeaveGoal = problem.Rules.AtGoal == AtGoal.Stay && time < arrival;
            var steps =
                from known in fewest
                where known.Key != goal || mayLeaveGoal
                from next in problem.Map.Successors[known.Key].ToArray().Append(known.Key)
                where IsFree(problem, paths, agent, time, known.Key, next)
                group known.Value + (next == known.Key ? 0 : 1) by next;
            fewest = steps.ToDictionary(ways => ways.Key, ways => ways.Min());
        }

        return fewest[goal];
    }

    private static bool IsFree(Problem problem, int[][] paths, int agent, int time, int from, int to)
    {
        var others = paths.Where((_, other) => other != agent).ToList();
        if (others.Exists(path => At(path, time) == to))
            return false;

        // Follows the line of agents that each step into the place of the next, to see if it closes.
        var longestRing = problem.Rules.Rotations == Rotations.Forbid ? paths.Length : 1;
        var place = to;
        for (var length = 0; length < longestRing; length++)
        {
            if (others.Find(path => At(path, time - 1) == place) is not { } ahead)
                break;
            place = At(ahead, time);
            if (place == from)
                return false;
            if (place < 0)
                break;
        }

        return true;

        int At(int[] path, int step)
        {
            if (step < path.Length)
                return path[step];
            return problem.Rules.AtGoal == AtGoal.Stay ? path[^1] : -1;
        }
    }
}
