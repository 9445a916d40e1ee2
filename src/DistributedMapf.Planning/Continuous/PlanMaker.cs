using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tidying;

namespace DistributedMapf.Planning.Continuous;

/// <summary>Tidies the trips that a search has ended with, and makes a plan of them.</summary>
internal sealed class PlanMaker(Terrain terrain)
{
    private readonly Problem problem = terrain.Problem;

    // Tidying has a budget of its own, and must work on a plan that is left when the memory limit has run out.
    private readonly MemoryBudget memory = new(long.MaxValue);

    /// <summary>A continuous plan if the problem has a motion, and otherwise a discrete one.</summary>
    public Plan Make(Trip[] trips, TidyingBudget budget)
    {
        if (problem.Rules.Motion is not { } motion)
            return MakeDiscrete(Array.ConvertAll(trips, trip => trip.ToSteps()), budget);
        var paths = new Pathfinder(terrain, new Meter(memory));
        var tidied = new DiscTidier(paths, budget).Tidy(trips);
        return PlanOf(problem, tidied, motion);
    }

    private Plan MakeDiscrete(int[][] paths, TidyingBudget budget)
    {
        var meter = new Meter(memory);
        var tidier = new PlanTidier(problem, agent =>
        {
            var table = terrain.DistancesOf(agent, meter);
            return new(Steps(table[problem.Starts[agent]]), (from, to) => Steps(table[to] - table[from]));
        });
        return Plan.FromVertices(problem, tidier.Tidy(paths, budget));

        static int Steps(long ticks) => (int)MoveGraph.Scale.ToUnits(ticks);
    }

    /// <summary>The continuous plan of the trips as they are.</summary>
    public static Plan PlanOf(Problem problem, Trip[] trips, Motion motion)
    {
        var names = problem.Agents.Select(agent => agent.Name);
        var paths = trips.Select(trip =>
            trip.Vertices.Select(problem.Map.PlaceOf).Zip(trip.Times.Select(MoveGraph.Scale.ToUnits)));
        return Plan.Continuous(names.Zip(paths), motion.Radius, problem.Rules.AtGoal);
    }
}
