using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>
/// How much a <see cref="Repairer"/> searches between two steps, in gaps expanded. Most is spent early, when most is
/// still to be won. A crowd gets more, since fewer of its tries succeed.
/// </summary>
internal static class UsualWork
{
    private const int Least = 500;
    private const int Most = 160_000;

    // The work for each visit to come, on an empty floor and what a full one adds.
    private const int PerVisit = 2;
    private const int PerVisitWhenFull = 60;

    // The same for the ceiling, which keeps the steps of a large fleet on an open floor short.
    private const int Ceiling = 10_000;
    private const int CeilingWhenFull = 1_500_000;

    public static long ForStep(VisitOrder order)
    {
        var visitsToCome = 0L;
        for (var robot = 0; robot < order.AgentCount; robot++)
            visitsToCome += order.RouteOf(robot).Visits.Length - 1;
        var fullness = order.AgentCount / (double)order.PlaceCount;
        var wanted = Least + ((PerVisit + (fullness * PerVisitWhenFull)) * visitsToCome);
        var ceiling = Math.Min(Most, Ceiling + (fullness * CeilingWhenFull));
        return (long)Math.Min(wanted, ceiling);
    }
}
