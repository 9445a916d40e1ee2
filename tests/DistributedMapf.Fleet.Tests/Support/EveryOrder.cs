namespace DistributedMapf.Fleet.Tests;

/// <summary>Drives a dispatcher's present routes in every order of moves that its order of visits allows.</summary>
internal static class EveryOrder
{
    /// <summary>
    /// Fails if robots can collide or deadlock, or one can be kept from a move that it is cleared to.
    /// </summary>
    public static void Explore(Dispatcher dispatcher)
    {
        var order = dispatcher.Order;
        int[] robots = [.. Enumerable.Range(0, order.AgentCount)];
        var start = Array.ConvertAll(robots, dispatcher.ReachedBy);
        HashSet<string> seen = [];
        Stack<int[]> open = new([start]);
        while (open.TryPop(out var at))
        {
            Assert.Equal(robots.Length, robots.Select(robot => order.PlaceAt(robot, at[robot])).Distinct().Count());
            var underWay = Array.FindAll(robots, robot => at[robot] < order.LastIndexOf(robot));
            var free = Array.FindAll(underWay, robot => IsNext(order, robot, at));
            Assert.True(underWay.Length == 0 || free.Length > 0, "the robots deadlock");
            Assert.DoesNotContain(underWay.Except(free), robot => at[robot] < dispatcher.ClearedTo(robot));
            foreach (var robot in free)
            {
                int[] after = [.. at];
                after[robot]++;
                if (seen.Add(string.Join(' ', after)))
                    open.Push(after);
            }
        }
    }

    /// <summary>Whether all visits before a robot's next one, at its place, have been left.</summary>
    private static bool IsNext(VisitOrder order, int robot, int[] at)
    {
        foreach (var id in order.At(order.PlaceAt(robot, at[robot] + 1)))
        {
            var visit = order[id];
            if (visit.Sequence >= at[visit.Robot])
                return visit.Robot == robot;
        }

        throw new InvalidOperationException("a visit is missing from the order of its place");
    }
}
