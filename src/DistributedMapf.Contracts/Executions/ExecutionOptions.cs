namespace DistributedMapf;

/// <summary>How robots are led along a graph.</summary>
public sealed record ExecutionOptions
{
    private const int LongestLookahead = 1000;
    private static readonly TimeSpan Shortest = TimeSpan.FromSeconds(1);

    /// <summary>
    /// How many places beyond its last report a robot is cleared, from 1 to 1,000. More lets it keep its speed; fewer
    /// leaves more room to others.
    /// </summary>
    public int Lookahead { get; init; } = 3;

    /// <summary>
    /// How long a robot that has not arrived may go without a report before the status calls it silent; at least a
    /// second.
    /// </summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// The execution is cancelled once nothing has changed for at least this long; null to keep it until it is
    /// completed or cancelled.
    /// </summary>
    public TimeSpan? IdleLimit { get; init; }

    internal static void CheckLookahead(int? lookahead, int least)
    {
        if (lookahead < least || lookahead > LongestLookahead)
            throw new InputException($"the lookahead must be {least} to {LongestLookahead} places, not {lookahead}");
    }

    internal void Check()
    {
        CheckLookahead(Lookahead, least: 1);
        if (Silence < Shortest)
            throw new InputException("the time after which a robot is silent must be at least 1 second");
        if (IdleLimit < Shortest)
            throw new InputException("the idle limit must be at least 1 second");
    }
}
