using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Grains;

/// <summary>
/// An <see cref="ExecutionStatus"/> as the board keeps it. As in a <see cref="JobEntry"/>, names and fields of a later
/// release pass through.
/// </summary>
internal sealed record ExecutionEntry
{
    public required string Id { get; init; }

    public required string State { get; init; }

    public required DateTimeOffset Started { get; init; }

    public DateTimeOffset? Finished { get; init; }

    public string? Job { get; init; }

    [JsonExtensionData]
    public Dictionary<string, JsonElement> OtherFields { get; set; } = [];

    /// <summary>
    /// The simulated robots of pipelines are limited by the number of running jobs, and take no real fleet's room.
    /// </summary>
    [JsonIgnore]
    public bool CountsTowardsLimit => Finished is null && Job is null;
}
