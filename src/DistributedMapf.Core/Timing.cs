namespace DistributedMapf;

/// <summary>What makes a plan continuous.</summary>
/// <param name="Radius">The radius of the agents.</param>
/// <param name="Times">For each agent, a time for each place of its path.</param>
internal sealed record Timing(double Radius, double[][] Times)
{
    private const double Latest = 1e12;

    /// <summary>Checks the shape alone. Whether the times fit the moves is for the validator to say.</summary>
    public void Check(string[] names, int[][] paths, Origin? origin)
    {
        if (Radius is not (> 0 and <= Limits.LongestLength))
        {
            throw new InputException(
                $"the radius must be more than 0 and at most {Limits.LongestLength}, not {Radius}",
                origin?.File);
        }

        for (var agent = 0; agent < paths.Length; agent++)
        {
            if (Times[agent].Length != paths[agent].Length)
            {
                var counts =
                    $"{Prose.Count(paths[agent].Length, "place")} and {Prose.Count(Times[agent].Length, "time")}";
                throw Origin.Fault(
                    origin, agent, $"agent {names[agent]} has {counts}; a continuous plan needs a time for each place");
            }

            if (!Array.TrueForAll(Times[agent], time => Math.Abs(time) <= Latest))
            {
                throw Origin.Fault(
                    origin, agent, $"agent {names[agent]} has a time that is not a number up to {Latest}");
            }
        }
    }
}
