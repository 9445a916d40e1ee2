namespace DistributedMapf.Contracts;

/// <summary>
/// One attempt at one stage of a job. A resumed job makes a new one, so no worker carries state over.
/// </summary>
[GenerateSerializer, Immutable, Alias("stage")]
internal sealed record StageId(string Job, JobKind Kind, Guid Attempt)
{
    /// <summary>
    /// Which encoding its leases and replies have. A silo with another offers no workers. One that does not know this
    /// field asks for the stage's input without it, is told that there is no such stage, and so offers none either.
    /// </summary>
    [Id(0)]
    public int Encoding { get; init; }

    /// <summary>
    /// The encoding that this release has for a kind of stage. Raise it whenever that kind's messages change.
    /// </summary>
    public static int EncodingOf(JobKind kind) => kind switch
    {
        JobKind.Solve => 2,
        JobKind.Graph or JobKind.Simulate => 1,
        _ => 0,
    };
}
