namespace DistributedMapf.Grains;

/// <summary>What a job resumes from.</summary>
internal sealed record JobCheckpoint
{
    /// <summary>The encoded results of a pipeline's finished stages.</summary>
    public IReadOnlyDictionary<JobKind, byte[]> Results { get; init; } = new Dictionary<JobKind, byte[]>();

    /// <summary>What the coordinator of the next stage saved, if it got that far.</summary>
    public byte[]? State { get; init; }

    /// <summary>How long that stage had run.</summary>
    public TimeSpan Elapsed { get; init; }
}
