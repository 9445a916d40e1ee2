namespace DistributedMapf.Fleet.Forecasting;

/// <summary>How long the fleet's stops have lasted, in steps, and so how long one that is under way will.</summary>
internal sealed class StopLengths
{
    /// <summary>A longer stop counts as this long, so that one breakdown does not colour all estimates.</summary>
    public const int Longest = 128;

    /// <summary>What a stop is expected to last until one has ended.</summary>
    private const int FirstGuess = 4;

    // By length: how many stops have lasted at least that long, and their steps in all.
    private readonly long[] countFrom = new long[Longest + 1];
    private readonly long[] stepsFrom = new long[Longest + 1];

    public double Mean => (stepsFrom[0] + FirstGuess) / (countFrom[0] + 1.0);

    public void Add(long length)
    {
        var counted = Math.Min(length, Longest);
        for (var least = 0; least <= counted; least++)
        {
            countFrom[least]++;
            stepsFrom[least] += counted;
        }
    }

    /// <summary>
    /// How many more steps a stop is expected to last. Besides the stops that have lasted as long, it counts one that
    /// lasts as long again. So a robot that never moves again is expected later and later, until any detour is better.
    /// </summary>
    public double RestOf(long stepsSoFar)
    {
        var guess = Math.Max(stepsSoFar, FirstGuess - stepsSoFar);
        if (stepsSoFar >= Longest)
            return guess;
        var count = countFrom[stepsSoFar];
        return (stepsFrom[stepsSoFar] - (count * stepsSoFar) + guess) / (count + 1.0);
    }
}
