namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Knows only the routes, where the robots really are, and the answers that leave the service. A robot holds its places
/// from where it stands to the furthest clearance in any answer, heard or not.
/// </summary>
internal sealed class Observer(ExecutionGraph graph)
{
    private readonly IReadOnlyList<Place>[] routes = [.. graph.Names.Select((_, agent) => graph.RouteOf(agent))];
    private readonly Dictionary<int, Closure> closures = [];

    public int[] At { get; } = new int[graph.Names.Count];

    public int[] Given { get; } = new int[graph.Names.Count];

    public int GoalOf(int agent) => routes[agent].Count - 1;

    public void SeeClearance(int agent, int cleared)
    {
        for (; Given[agent] < cleared; Given[agent]++)
        {
            var index = Given[agent] + 1;
            var place = routes[agent][index];
            AssertFree(place, agent);
            foreach (var (overrunner, closure) in closures.Where(closure => closure.Value.Places.Contains(place)))
            {
                Assert.True(
                    index <= closure.Inherited()[agent],
                    $"agent {agent} is cleared into {place}, towards which agent {overrunner} has overrun");
            }
        }
    }

    /// <summary>Closes the rest of a robot's route, since the service has said that it knows of the overrun.</summary>
    /// <param name="agent">The robot.</param>
    /// <param name="inherited">
    /// The clearances that earlier leaders have stored, which the present one must take for given.
    /// </param>
    public void SeeRefusal(int agent, Func<int[]> inherited)
    {
        if (closures.ContainsKey(agent))
            return;
        var cleared = Math.Max(Given[agent], inherited()[agent]);
        closures[agent] = new([.. routes[agent].Skip(cleared + 1)], inherited);
    }

    /// <summary>
    /// An operator brings a robot back to the end of its clearance, which must have been kept free for it.
    /// </summary>
    public void PutBack(int agent)
    {
        At[agent] = Math.Min(At[agent], Given[agent]);
        AssertFree(routes[agent][At[agent]], agent);
        closures.Remove(agent);
    }

    public void ReopenAll() => closures.Clear();

    /// <summary>
    /// A robot beyond its clearance holds nothing. Nobody can keep it from those who were cleared before its overrun
    /// was known.
    /// </summary>
    private void AssertFree(Place place, int agent)
    {
        for (var other = 0; other < routes.Length; other++)
        {
            var held = routes[other].Take(At[other]..(Given[other] + 1));
            if (other != agent && held.Contains(place))
                Assert.Fail($"agent {agent} gets {place}, which agent {other} holds");
        }
    }

    private sealed record Closure(HashSet<Place> Places, Func<int[]> Inherited);
}
