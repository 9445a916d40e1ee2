using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Services;

namespace DistributedMapf.Grains;

/// <summary>
/// One silo's <see cref="WitnessMemory"/>, as the others call it. Each <see cref="WitnessedState"/> travels as
/// <see cref="VersionedJson"/>.
/// </summary>
[Alias("witness")]
internal interface IWitnessService : IGrainService
{
    /// <summary>Takes a dictionary from executions to what is known of each.</summary>
    [Alias("note"), ResponseTimeout("00:00:01")]
    Task Note([Immutable] byte[] news);

    [Alias("testify"), ResponseTimeout("00:00:02")]
    Task<byte[]> Testify(string execution);
}

/// <summary>
/// A grain service has a fixed address on each silo, so reaching it needs neither the store nor the grain directory.
/// </summary>
internal sealed class WitnessService(GrainId id, Orleans.Runtime.Silo silo, WitnessMemory memory)
    : GrainService(id, silo, NullLoggerFactory.Instance), IWitnessService
{
    public Task Note(byte[] news)
    {
        foreach (var (execution, witnessed) in VersionedJson.Decode<Dictionary<string, WitnessedState>>(news))
            memory.Note(execution, witnessed);
        return Task.CompletedTask;
    }

    public Task<byte[]> Testify(string execution) => Task.FromResult(VersionedJson.Encode(memory.Of(execution)));
}
