namespace DistributedMapf.Planning.Search;

internal static class Time
{
    /// <summary>
    /// Later than any step, and the cost of a path that does not exist. A few of these can be added without overflow.
    /// </summary>
    public const int Never = 1 << 28;
}
