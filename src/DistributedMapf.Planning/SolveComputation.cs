using DistributedMapf.Planning.Anytime;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Bounded;
using DistributedMapf.Planning.Optimal.Groups;
using DistributedMapf.Planning.Optimal.Parallel;
using DistributedMapf.Planning.Portfolio;
using DistributedMapf.Planning.Search;
using DistributedMapf.Planning.Tidying;
using DistributedMapf.Work;

namespace DistributedMapf.Planning;

/// <summary>Planning, in the form that threads and grains carry.</summary>
internal sealed class SolveComputation : IComputation<SolveResult>
{
    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly MemoryBudget memory;
    private readonly DistanceTables distances;
    private readonly Slopes slopes;
    private readonly PlanTidier tidier;
    private readonly TimeProvider time;

    public SolveComputation(Problem problem, SolveOptions options, TimeProvider? time = null)
    {
        options.Check();
        this.time = time ?? TimeProvider.System;
        (this.problem, this.options) = (problem, options);
        memory = MemoryBudget.For(options);
        (distances, slopes) = (new(problem, memory), new(problem, memory));
        tidier = new(problem, agent => distances.Has(agent)
            ? GoalDistance.Of(distances[agent], problem.Starts[agent])
            : GoalDistance.Of(slopes[agent]));
    }

    public TimeSpan? TimeLimit => Closing.LimitOf(options);

    /// <summary>Whether <see cref="CreateCoordinatorFromRoots"/> has a use for root paths.</summary>
    public bool StartsFromRoots => options.Solver == Solver.Optimal || (options.Solver == Solver.Auto && PortfolioCoordinator.TriesProof(problem));

    public IWorker CreateWorker() => options.Solver is Solver.Optimal or Solver.Anytime ? CreateWorker(options.Solver) : new PortfolioWorker(CreateWorker);

    public ICoordinator<SolveResult> CreateCoordinator(byte[]? checkpoint = null) => checkpoint is null ? CreateCoordinatorFromRoots(new int[]?[problem.Starts.Length]) : new Chronicle(options.Solver switch
    {
        Solver.Optimal => OptimalCoordinator.Restore(problem, options, tidier, checkpoint),
        Solver.Anytime => AnytimeCoordinator.Restore(problem, options, tidier, checkpoint),
        _ => PortfolioCoordinator.Restore(problem, options, tidier, checkpoint),
    });

    /// <summary>Starts from what <see cref="PlanAlone"/> gave for each agent. Workers plan those that are missing.</summary>
    public ICoordinator<SolveResult> CreateCoordinatorFromRoots(IReadOnlyList<int[]?> rootPaths) => new Chronicle(options.Solver switch
    {
        Solver.Optimal => new OptimalCoordinator(problem, options, tidier, Partition.Of(rootPaths)),
        Solver.Anytime => new AnytimeCoordinator(problem, options, tidier),
        _ => new PortfolioCoordinator(
            problem,
            new(problem, options, tidier, Partition.Of(rootPaths)),
            new(problem, options, tidier),
            options.Solver == Solver.Bounded ? new(problem, options, tidier) : null),
    });

    /// <summary>A shortest path that ignores the other agents; null if there is none, or no memory left to look for one.</summary>
    public int[]? PlanAlone(int agent)
    {
        if (memory.IsSpent || !StartsFromRoots)
            return null;
        var table = distances[agent];
        List<int> path = [problem.Starts[agent]];
        while (table[path[^1]] > 0)
        {
            var nearest = path[^1];
            foreach (var next in problem.Map.Successors[nearest])
                nearest = table[next] < table[nearest] ? next : nearest;

            // The goal is out of reach, or so far that the table has saturated.
            if (nearest == path[^1])
                return null;
            path.Add(nearest);
        }

        return [.. path];
    }

    private IWorker CreateWorker(Solver search) => search switch
    {
        Solver.Optimal => new OptimalWorker(problem, options, distances, memory, time),
        Solver.Anytime => new AnytimeWorker(problem, options.Seed, slopes, memory),
        _ => new BoundedWorker(problem, options, distances, memory),
    };
}
