using System.Text.Json.Serialization;

namespace DistributedMapf;

/// <summary>How to simulate a graph under delays.</summary>
public sealed record SimulationOptions : ComputeOptions
{
    private const int MostSeeds = 1_000_000;

    /// <summary>
    /// How many runs to make, each with its own delays: those of <see cref="ComputeOptions.Seed"/> and the seeds after
    /// it.
    /// </summary>
    public int Seeds { get; init; } = 100;

    /// <summary>How agents run late.</summary>
    public DelayModel Delays { get; init; } = new();

    /// <summary>The delays of a single run, in place of <see cref="Seeds"/> and <see cref="Delays"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RecordedDelays? Recorded { get; init; }

    internal int RunCount => Recorded is null ? Seeds : 1;

    internal override void Check()
    {
        base.Check();
        DelayModel.Check(Delays);
        if (Seeds is < 1 or > MostSeeds)
            throw new InputException($"the number of seeds must be 1 to {MostSeeds}, not {Seeds}");
    }
}
