using DistributedMapf.Planning.Anytime;
using DistributedMapf.Planning.Tidying;

namespace DistributedMapf.Planning;

/// <summary>
/// Reserves part of the time limit for the work that follows a search. Tidying, assembling and validating a plan take
/// time in proportion to its steps, so a search that holds a large plan stops early.
/// </summary>
internal sealed class FinishingReserve(Problem problem, SolveOptions options, TimeProvider? time = null)
{
    // What assembling and validating take for each step of a plan.
    private const double MicrosecondsPerDiscreteStep = 0.15;
    private const double MicrosecondsPerContinuousStep = 2;

    /// <summary>Tidying gets this many times as long as assembling and validating.</summary>
    private const int TidyingWeight = 20;

    /// <summary>Tidying gets no more than this share of the time limit.</summary>
    private const double MostTidyingShare = 0.03;

    /// <summary>Work that is shorter than this may run past the limit.</summary>
    private static readonly TimeSpan Negligible = TimeSpan.FromMilliseconds(50);

    private readonly TimeSpan? timeLimit = LimitOf(options);

    /// <summary>The caller's time limit or else the solver's usual one; null if there is neither.</summary>
    public static TimeSpan? LimitOf(SolveOptions options) => options.TimeLimit
        ?? (options.Solver is Solver.Optimal or Solver.Bounded ? null : AnytimeCoordinator.UsualLimit);

    /// <summary>Whether a search that has run for that long must stop, to finish a plan of that many steps.</summary>
    public bool IsDue(TimeSpan elapsed, long steps)
    {
        if (timeLimit is not { } limit)
            return false;
        var assembly = AssemblyTime(steps);
        var tidyingSeconds = Math.Min(TidyingWeight * assembly.TotalSeconds, MostTidyingShare * limit.TotalSeconds);
        var reserve = assembly + TimeSpan.FromSeconds(tidyingSeconds);
        return reserve > Negligible && elapsed > limit - reserve;
    }

    /// <summary>What may be spent on tidying a plan of that many steps.</summary>
    public TidyingBudget Budget(SearchOutcome outcome, TimeSpan elapsed, long steps)
    {
        var timeLeft = outcome.IsCancelled
            ? TimeSpan.Zero
            : (timeLimit ?? TimeSpan.MaxValue) - elapsed - AssemblyTime(steps);
        return new(timeLeft, isAwaited: outcome.IsProof, time);
    }

    private TimeSpan AssemblyTime(long steps)
    {
        var perStep = problem.Rules.Motion is null ? MicrosecondsPerDiscreteStep : MicrosecondsPerContinuousStep;
        return TimeSpan.FromMicroseconds(steps * perStep);
    }
}
