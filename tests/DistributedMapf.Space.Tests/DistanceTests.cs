using static DistributedMapf.Space.Tests.RandomFloor;

namespace DistributedMapf.Space.Tests;

public sealed class DistanceTests
{
    [Fact]
    public void Both_searches_follow_one_way_lanes_and_pass_through_no_terminal()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var floor = new RandomFloor(new((ulong)seed));
            var expected = AllPairs(NodeCount, floor.Ways.Select(way => (way.From, way.To, Unit)), floor.IsTerminal);
            var tables = new GoalDistances(floor.Graph);
            var search = new NearestFirstSearch(floor.Graph);
            for (var node = 0; node < NodeCount; node++)
            {
                var given = Enumerable.Repeat(Ticks.Never, NodeCount).ToArray();
                List<long> order = [];
                search.Start([node]);
                while (search.TryNext(out var next, out var distance))
                {
                    given[next] = distance;
                    order.Add(distance);
                }

                Assert.Equal(expected.Select(row => row[node]), tables.To(node, default));
                Assert.Equal(expected[node], given);
                Assert.Equal(order.Order(), order);
            }
        }
    }

    [Fact]
    public void Distances_are_exact_however_much_the_costs_differ()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new SeededRandom((ulong)seed);
            var costs = Enumerable.Range(0, 3 * NodeCount)
                .Select(_ => (long)random.Next(5) << random.Next(40))
                .ToArray();
            var arcs = costs.Select((_, shape) => new Arc(random.Next(NodeCount), shape)).ToArray();
            int[] offsets = [.. Enumerable.Range(0, NodeCount + 1).Select(vertex => 3 * vertex)];
            var edges = arcs.Select(arc => (arc.Vertex, arc.Shape / 3, costs[arc.Shape]));

            var distances = new InboundArcs(offsets, arcs, costs, beginsWithWait: false).DistancesTo(0, null, _ => { });

            Assert.Equal(AllPairs(NodeCount, edges, new bool[NodeCount]).Select(row => row[0]), distances);
        }
    }

    /// <summary>Floyd and Warshall's algorithm.</summary>
    private static long[][] AllPairs(int count, IEnumerable<(int From, int To, long Cost)> edges, bool[] isTerminal)
    {
        var all = Enumerable.Range(0, count).ToArray();
        var distances = Array.ConvertAll(all, from => Array.ConvertAll(all, to => from == to ? 0 : Ticks.Never));
        foreach (var (from, to, cost) in edges)
            distances[from][to] = Math.Min(distances[from][to], cost);
        foreach (var via in all.Where(node => !isTerminal[node]))
        {
            foreach (var row in distances)
            {
                foreach (var to in all)
                    row[to] = Math.Min(row[to], row[via] + distances[via][to]);
            }
        }

        return distances;
    }
}
