namespace DistributedMapf.Contracts;

/// <summary>The input of a live execution.</summary>
internal sealed record ExecutionRequest(ExecutionGraph Graph, ExecutionOptions Options);
