using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tidying;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Tidies the paths that a search has ended with, and makes a plan of them.</summary>
internal sealed class PlanMaker(ContinuousModel model)
{
    private readonly Problem problem = model.Problem;

    // Tidying has a budget of its own, and must work on a plan that is left when the memory limit has run out.
    private readonly MemoryBudget memory = new(long.MaxValue);

    /// <summary>A continuous plan if the problem has a motion, and otherwise a discrete one.</summary>
    public Plan Make(TimedPath[] paths, TidyingBudget budget)
    {
        if (problem.Rules.Motion is not { } motion)
            return MakeDiscrete(Array.ConvertAll(paths, path => path.ToSteps()), budget);
        var pathfinder = new Pathfinder(model, new WorkMeter(memory));
        var tidied = new DiscTidier(pathfinder, budget).Tidy(paths);
        return PlanOf(problem, tidied, motion);
    }

    private Plan MakeDiscrete(int[][] paths, TidyingBudget budget)
    {
        var meter = new WorkMeter(memory);
        var tidier = new PlanTidier(problem, agent =>
        {
            var table = model.DistancesOf(agent, meter);
            return new(Steps(table[problem.Starts[agent]]), (from, to) => Steps(table[to] - table[from]));
        });
        return Plan.FromVertices(problem, tidier.Tidy(paths, budget));

        static int Steps(long ticks) => (int)MoveGraph.Scale.ToUnits(ticks);
    }

    /// <summary>The continuous plan of the paths as they are.</summary>
    public static Plan PlanOf(Problem problem, TimedPath[] paths, Motion motion)
    {
        var names = problem.Agents.Select(agent => agent.Name);
        var waypoints = paths.Select(path =>
            path.Vertices.Select(problem.Map.PlaceOf).Zip(path.Times.Select(MoveGraph.Scale.ToUnits)));
        return Plan.Continuous(names.Zip(waypoints), motion.Radius, problem.Rules.AtGoal);
    }
}
