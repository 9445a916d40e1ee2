using DistributedMapf.Planning.Optimal.Parallel;
using DistributedMapf.Planning.Search;
using DistributedMapf.Work;

namespace DistributedMapf.Planning;

/// <summary>Planning, in the form that threads and grains carry.</summary>
internal sealed class SolveComputation : IComputation<SolveResult>
{
    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly MemoryBudget memory;
    private readonly DistanceTables distances;

    public SolveComputation(Problem problem, SolveOptions options)
    {
        options.Check();
        (this.problem, this.options) = (problem, options);
        memory = new(options.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);
        distances = new(problem, memory);
    }

    public TimeSpan? TimeLimit => options.TimeLimit;

    public IWorker CreateWorker() => new OptimalWorker(problem, options, distances, memory);

    public ICoordinator<SolveResult> CreateCoordinator(byte[]? checkpoint = null) =>
        checkpoint is null ? CreateCoordinatorFromRoots(new int[]?[problem.Starts.Length]) : OptimalCoordinator.Restore(problem, checkpoint);

    /// <summary>Starts from what <see cref="PlanAlone"/> gave for each agent. Workers plan those that are missing.</summary>
    public ICoordinator<SolveResult> CreateCoordinatorFromRoots(IReadOnlyList<int[]?> rootPaths) => new OptimalCoordinator(problem, Optimal.Groups.Partition.Of(rootPaths));

    /// <summary>A shortest path that ignores the other agents; null if there is none, or no memory left to look for one.</summary>
    public int[]? PlanAlone(int agent)
    {
        if (memory.IsSpent)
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
}
