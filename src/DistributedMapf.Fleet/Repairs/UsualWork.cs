using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// How much a <see cref="Repairer"/> searches between two steps, in gaps expanded. Most is spent early, when most is
/// still to be won. A crowd gets more, since fewer of its tries succeed.
/// </summary>
internal static class UsualWork
{
    private const int Least = 1000;
    private const int PerVisitToCome = 40;

    // The most, on an empty floor and on one that is at least as full as a crowd.
    private const int MostWhenEmpty = 36_000;
    private const int MostInCrowd = 150_000;

    /// <summary>A crowd has a robot for this share of the places.</summary>
    private const double CrowdDensity = 0.4;

    public static long ForStep(VisitOrder order)
    {
        var visitsToCome = 0L;
        for (var robot = 0; robot < order.AgentCount; robot++)
            visitsToCome += order.RouteOf(robot).Visits.Length - 1;
        var crowding = Math.Min(1, order.AgentCount / (CrowdDensity * order.PlaceCount));
        var most = MostWhenEmpty + (long)(crowding * (MostInCrowd - MostWhenEmpty));
        return Math.Min(most, Least + (PerVisitToCome * visitsToCome));
    }
}
