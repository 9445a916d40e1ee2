using DistributedMapf.Planning.Anytime.FirstPlan;
using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Makes plans for discs out of discrete plans. <see cref="Lacam"/> searches the steps that discs can make one move at
/// a time, and <see cref="MoveScheduler"/> gives the moves their times; neither depends on the length of a wait. Given
/// the memory, it finds a plan whenever there is one in which the discs move one at a time. The second plan comes from
/// <see cref="BidirectionalSearch"/> where that suits, and is used if the discs can follow it.
/// </summary>
internal sealed class StepwisePlans : IPlanSource
{
    /// <summary>The steps that an attempt may take at first. They double each time that one runs out.</summary>
    private const long FirstPatience = 20_000;

    private readonly Pathfinder pathfinder;
    private readonly SeededRandom random;
    private readonly MoveSequencer sequencer;
    private readonly IEnumerator<Route[]?> steps;

    public StepwisePlans(Pathfinder pathfinder, SeededRandom random)
    {
        this.pathfinder = pathfinder;
        this.random = random;
        sequencer = new(pathfinder);
        steps = DiscreteProblems.For(pathfinder.Problem, pathfinder.Graph).SelectMany(Run).GetEnumerator();
    }

    public bool IsSpent { get; private set; }

    public Route[]? Step()
    {
        pathfinder.Meter.Spend(1);
        IsSpent = !steps.MoveNext();
        return IsSpent ? null : steps.Current;
    }

    /// <summary>Yields null after each short piece of work, and each plan. Ends if there is no plan.</summary>
    private IEnumerable<Route[]?> Run(Problem problem)
    {
        var tables = new PackedDistanceTables(problem, pathfinder.Meter.Memory);
        for (var agent = 0; agent < problem.Starts.Length; agent++)
        {
            if (tables[agent].AtStart == Time.Never)
                yield break;
            pathfinder.Meter.Spend(problem.Map.PlaceCount / 64);
            yield return null;
        }

        var mostBytes = pathfinder.Meter.MemoryLimit / 16;
        var patience = FirstPatience;
        for (var attempt = 0; ; attempt++)
        {
            var isBidirectional = attempt == 1 && BidirectionalSearch.Suits(problem);
            IPlanAttempt search = isBidirectional
                ? new BidirectionalSearch(problem, mostBytes)
                : new Lacam(problem, new(problem.Starts.Length, tables), random) { Trim = sequencer.Trim };
            for (var left = isBidirectional ? long.MaxValue : patience; left > 0 && !search.IsFinished; left--)
            {
                search.Step(long.MaxValue, pathfinder.Meter.Cancellation);
                yield return null;
                if (search.Bytes > mostBytes)
                    break;
            }

            if (search.Paths is { } found)
                yield return Schedule(found);
            else if (search.IsExhausted || (search.IsFinished && !isBidirectional))
                yield break;
            else
                patience = Math.Min(2 * patience, int.MaxValue);
        }
    }

    /// <summary>Null if the discs cannot make every move.</summary>
    private Route[]? Schedule(int[][] found)
    {
        var scheduler = new MoveScheduler(pathfinder);
        var vanishes = pathfinder.Problem.Rules.AtGoal == AtGoal.Vanish;
        var from = pathfinder.Problem.Starts;
        var makespan = found.Max(path => path.Length - 1);
        for (var time = 1; time <= makespan; time++)
        {
            var to = Array.ConvertAll(found, path => time < path.Length ? path[time] : AfterEndOf(path));
            var moves = sequencer.Sequence(from, to);
            var moving = to.Where((vertex, agent) => vertex != Pibt.Gone && vertex != from[agent]).Count();
            if (moves.Count < moving || !moves.TrueForAll(scheduler.TryAdd))
                return null;
            from = to;
        }

        return scheduler.Routes();

        int AfterEndOf(int[] path) => vanishes ? Pibt.Gone : path[^1];
    }
}
