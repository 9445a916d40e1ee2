using System.Text.Json.Serialization;

namespace DistributedMapf.Contracts;

/// <summary>The input of a live execution.</summary>
/// <param name="Graph">What the robots follow.</param>
/// <param name="Options">How they are led.</param>
/// <param name="Job">
/// The id of the pipeline whose simulated robots these are; null for real robots. A null is not written, so that their
/// requests have the same fingerprint in releases with and without this field.
/// </param>
internal sealed record ExecutionRequest(
    ExecutionGraph Graph,
    ExecutionOptions Options,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Job = null);
