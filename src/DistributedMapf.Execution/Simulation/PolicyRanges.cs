namespace DistributedMapf.Execution;

/// <summary>
/// A graph's <see cref="BlockingRanges"/> under both policies. Each is made on first use, and shared by the workers of
/// a process. Thread-safe.
/// </summary>
internal sealed class PolicyRanges(ExecutionGraph graph)
{
    private readonly Lazy<SparseRows<VisitRange>> inPlannedOrder = new(() => BlockingRanges.InPlannedOrder(graph));
    private readonly Lazy<SparseRows<VisitRange>> withPairs = new(() => BlockingRanges.WithPairs(graph));

    public ExecutionGraph Graph => graph;

    public SparseRows<VisitRange> InPlannedOrder => inPlannedOrder.Value;

    public SparseRows<VisitRange> WithPairs => withPairs.Value;
}
