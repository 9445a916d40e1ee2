namespace DistributedMapf.Planning;

internal static class Seeds
{
    /// <summary>
    /// The seed of one numbered lease or attempt of a job. The job's seed is the high half and the number the low
    /// half, so that they all make different random choices.
    /// </summary>
    public static long Derive(int jobSeed, long number) => ((long)jobSeed << 32) + number;
}
