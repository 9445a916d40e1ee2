namespace DistributedMapf;

/// <summary>How agents run late. The default is the setting of the BTPG papers.</summary>
public sealed record DelayModel
{
    private const double HighestChance = 0.99;
    private const int LongestDelay = 10_000;

    /// <summary>The share of agents that can be delayed, from 0 to 1; their number is rounded up.</summary>
    public double Share { get; init; } = 0.1;

    /// <summary>
    /// The chance that such an agent stops, at each step at which it is not already stopped; from 0 to 0.99.
    /// </summary>
    public double Chance { get; init; } = 0.3;

    /// <summary>How many steps a stop lasts.</summary>
    public int Steps { get; init; } = 5;

    /// <summary>The steps that a move takes on average, for an agent that can be delayed.</summary>
    internal double SlowPace => Share == 0 ? 1 : 1 + (Steps * Chance / (1 - Chance));

    internal static void Check(DelayModel? delays)
    {
        if (delays is null)
            throw new InputException("the delay settings are missing");
        if (delays.Share is not (>= 0 and <= 1))
        {
            throw new InputException(
                FormattableString.Invariant($"the share of delayed agents must be 0 to 1, not {delays.Share}"));
        }

        if (delays.Chance is not (>= 0 and <= HighestChance))
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"the chance of a delay must be 0 to {HighestChance}, not {delays.Chance}"));
        }

        if (delays.Steps is < 1 or > LongestDelay)
            throw new InputException($"a delay must last 1 to {LongestDelay} steps, not {delays.Steps}");
    }
}
