namespace DistributedMapf.Fleet.Tests;

/// <summary>
/// Judges a dispatcher by what it tells its robots. It keeps its own record of each robot's clearance, and knows
/// nothing of orders or times.
/// </summary>
internal sealed class Observer(SmallFleet fleet, Dispatcher dispatcher)
{
    // By robot: the places that it has been cleared to, from its start, and how far it has driven.
    private readonly List<int>[] given = Array.ConvertAll(fleet.Paths, path => new List<int> { path[0] });
    private readonly int[] driven = new int[fleet.Paths.Length];

    public IEnumerable<int> Robots => Enumerable.Range(0, given.Length);

    public int[] Movable => [.. Robots.Where(robot => driven[robot] < given[robot].Count - 1)];

    public void Move(int robot, long step)
    {
        driven[robot]++;
        dispatcher.Report(robot, driven[robot], step);
        Look();
    }

    /// <summary>No clearance may have changed, and no two robots may be cleared onto one place.</summary>
    public void Look()
    {
        foreach (var robot in Robots)
        {
            var places = given[robot];
            Assert.True(dispatcher.ClearedTo(robot) >= places.Count - 1, "a clearance was taken back");
            for (var sequence = driven[robot]; sequence <= dispatcher.ClearedTo(robot); sequence++)
            {
                var place = dispatcher.Order.PlaceAt(robot, sequence);
                if (sequence == places.Count)
                {
                    Assert.True(fleet.Map.Successors[places[^1]].Contains(place), "a robot is sent along no edge");
                    places.Add(place);
                }

                Assert.True(places[sequence] == place, "a clearance was changed");
            }
        }

        int[] held = [.. Robots.SelectMany(robot => given[robot][driven[robot]..].Distinct())];
        Assert.True(held.Distinct().Count() == held.Length, "two robots can collide");
    }

    /// <summary>With nobody left who may move, all must be at their goals.</summary>
    public void ExpectAllArrived() =>
        Assert.Equal(fleet.Paths.Select(path => path[^1]), Robots.Select(robot => given[robot][driven[robot]]));
}
