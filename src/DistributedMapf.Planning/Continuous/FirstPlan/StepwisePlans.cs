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

    private readonly Pathfinder paths;
    private readonly SeededRandom random;
    private readonly MoveSequencer sequencer;
    private readonly IEnumerator<Route[]?> steps;

    public StepwisePlans(Pathfinder paths, SeededRandom random)
    {
        this.paths = paths;
        this.random = random;
        sequencer = new(paths);
        steps = DiscreteProblems.For(paths.Problem, paths.Graph).SelectMany(Run).GetEnumerator();
    }

    public bool IsSpent { get; private set; }

    public Route[]? Step()
    {
        paths.Meter.Spend(1);
        IsSpent = !steps.MoveNext();
        return IsSpent ? null : steps.Current;
    }

    /// <summary>Yields null after each short piece of work, and each plan. Ends if there is no plan.</summary>
    private IEnumerable<Route[]?> Run(Problem problem)
    {
        var slopes = new Slopes(problem, paths.Meter.Memory);
        for (var agent = 0; agent < problem.Starts.Length; agent++)
        {
            if (slopes[agent].AtStart == Time.Never)
                yield break;
            paths.Meter.Spend(problem.Map.PlaceCount / 64);
            yield return null;
        }

        var mostBytes = paths.Meter.MemoryLimit / 16;
        var patience = FirstPatience;
        for (var attempt = 0; ; attempt++)
        {
            var isBidirectional = attempt == 1 && BidirectionalSearch.Suits(problem);
            IBuilder builder = isBidirectional
                ? new BidirectionalSearch(problem, mostBytes)
                : new Lacam(problem, new(problem.Starts.Length, slopes), random) { Trim = sequencer.Trim };
            for (var left = isBidirectional ? long.MaxValue : patience; left > 0 && !builder.IsFinished; left--)
            {
                builder.Step(long.MaxValue, paths.Meter.Cancellation);
                yield return null;
                if (builder.Bytes > mostBytes)
                    break;
            }

            if (builder.Paths is { } found)
                yield return Schedule(found);
            else if (builder.IsExhausted || (builder.IsFinished && !isBidirectional))
                yield break;
            else
                patience = Math.Min(2 * patience, int.MaxValue);
        }
    }

    /// <summary>Null if the discs cannot make every move.</summary>
    private Route[]? Schedule(int[][] found)
    {
        var scheduler = new MoveScheduler(paths);
        var vanishes = paths.Problem.Rules.AtGoal == AtGoal.Vanish;
        var from = paths.Problem.Starts;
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
