using System.Text.Json.Serialization;

namespace DistributedMapf.Contracts;

/// <summary>The input of a live execution.</summary>
/// <param name="Graph">What the robots follow.</param>
/// <param name="Options">How they are led.</param>
/// <param name="Job">The pipeline whose simulated robots these are. It is not written for real ones, whose requests thus keep their fingerprints.</param>
internal sealed record ExecutionRequest(
    ExecutionGraph Graph,
    ExecutionOptions Options,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Job = null);
