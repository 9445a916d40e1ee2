using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>Plans pickup and delivery.</summary>
public static class DeliveryPlanner
{
    /// <summary>
    /// Tries each fleet size with each alpha, on threads of this process, and chooses one. The result does not depend
    /// on the number of workers. A time limit or cancellation gives the best of the trials that ended, not an
    /// exception.
    /// </summary>
    /// <exception cref="InputException">
    /// An option is out of range, the site is not well formed, or the schedule would break a limit.
    /// </exception>
    public static DeliveryResult Plan(
        DeliveryProblem problem,
        DeliveryOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new();
        return ThreadCarrier.Run(
            new DeliveryComputation(problem, options), options.ThreadCount, progress, cancellation);
    }
}
