using DistributedMapf.Planning.Continuous;
using DistributedMapf.Work;

namespace DistributedMapf.Planning;

/// <summary>Plans collision-free paths on the threads of this process.</summary>
public static class Planner
{
    /// <summary>
    /// Blocks until the problem is settled, a limit runs out or the caller cancels; each of these gives a result.
    /// </summary>
    /// <param name="problem">What to plan.</param>
    /// <param name="options">How; null for the defaults.</param>
    /// <param name="progress">Told about ten times a second, on the calling thread.</param>
    /// <param name="cancellation">Ends the search with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="InputException">An option is out of range, or does not suit the problem.</exception>
    public static SolveResult Solve(
        Problem problem,
        SolveOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new();
        return ThreadCarrier.Run(ComputationFor(problem, options), options.ThreadCount, progress, cancellation);
    }

    internal static IComputation<SolveResult> ComputationFor(
        Problem problem,
        SolveOptions options,
        TimeProvider? time = null) =>
        ContinuousComputation.Serves(problem, options)
            ? new ContinuousComputation(problem, options, time)
            : new SolveComputation(problem, options, time);
}
