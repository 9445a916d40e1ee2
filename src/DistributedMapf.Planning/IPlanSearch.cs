using DistributedMapf.Work;

namespace DistributedMapf.Planning;

/// <summary>A search that can run beside others. Its result takes time to make, as the plan is tidied first.</summary>
internal interface IPlanSearch : ICoordinator<SolveResult>
{
    /// <inheritdoc cref="SearchOutcome.IsProof"/>
    bool HasProof { get; }
}
