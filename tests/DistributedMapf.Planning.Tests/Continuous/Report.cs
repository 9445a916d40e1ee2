using DistributedMapf.Planning.Continuous;

namespace DistributedMapf.Planning.Tests.Continuous;

internal enum Ending
{
    Other,
    OutOfMemory,
}

/// <summary>How a lease has ended, in the form that <see cref="FirstPlanTests"/> reads.</summary>
internal sealed record Report(Ending Ending)
{
    public static Report Decode(byte[] reply) =>
        new(ContinuousReply.Decode(reply).IsOutOfMemory ? Ending.OutOfMemory : Ending.Other);
}
