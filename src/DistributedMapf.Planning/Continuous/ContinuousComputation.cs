using DistributedMapf.Planning.Search;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Planning for discs in continuous time, in the form that threads and grains carry. It also serves a discrete problem
/// on a grid for which the greedy solver or a kind of constraint is asked, since the default <see cref="Motion"/>
/// allows exactly the classic plans.
/// </summary>
internal sealed class ContinuousComputation : IComputation<SolveResult>
{
    private readonly Problem problem;
    private readonly ContinuousSettings settings;
    private readonly MemoryBudget memory;
    private readonly ContinuousModel model;
    private readonly TimeProvider time;

    public ContinuousComputation(Problem problem, SolveOptions options, TimeProvider? time = null)
    {
        options.Check();
        this.time = time ?? TimeProvider.System;
        if (problem.Rules.Motion is null && !problem.Map.IsGrid)
        {
            throw new InputException(
                $"on a roadmap, {Mention.Solver.SetTo(Solver.Greedy)} and {Mention.Constraints} need continuous time; "
                + $"add {Mention.Radius}, or use {Mention.Solver.SetTo(Solver.Anytime)}");
        }

        if (problem.Rules.Rotations == Rotations.Forbid)
        {
            throw new InputException(
                $"{Mention.Solver.SetTo(Solver.Greedy)} and {Mention.Constraints} cannot forbid rotations; "
                + $"use {Mention.Solver.SetTo(Solver.Anytime)} for a quick plan without them");
        }

        this.problem = problem;
        settings = new(options);
        memory = MemoryBudget.For(options);
        model = new(problem, problem.Rules.Motion ?? new());
    }

    public TimeSpan? TimeLimit => FinishingReserve.LimitOf(settings.Options);

    public static bool Serves(Problem problem, SolveOptions options) =>
        problem.Rules.Motion is not null || options.Solver == Solver.Greedy || options.Constraints is not null;

    public IWorker CreateWorker() => new ContinuousWorker(model, settings, memory, time);

    public ICoordinator<SolveResult> CreateCoordinator(byte[]? checkpoint = null)
    {
        var coordinator = new ContinuousCoordinator(problem, settings, new PlanMaker(model), time);
        if (checkpoint is not null)
            coordinator.Restore(checkpoint);
        return new HistoryRecorder(coordinator, time);
    }
}
