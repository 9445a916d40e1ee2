using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Tests.Continuous;

public class SplitTests
{
    [Fact]
    public void The_biclique_is_as_large_as_brute_force_finds_and_holds_the_core_pair()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var lefts = Enumerable.Range(0, random.Next(1, 8));
            var rights = Enumerable.Range(0, random.Next(1, 8));
            var density = random.NextDouble();
            var joined = new bool[lefts.Count(), rights.Count()];
            foreach (var (left, right) in from left in lefts from right in rights select (left, right))
                joined[left, right] = left == 0 || right == 0 || random.NextDouble() < density;
            var largest = Enumerable.Range(0, 1 << lefts.Count()).Max(set =>
                int.PopCount(set)
                + rights.Count(right => lefts.All(left => ((set >> left) & 1) == 0 || joined[left, right])));

            var (keptLefts, keptRights) = Biclique.Largest(joined);

            Assert.True(keptLefts[0] && keptRights[0]);
            foreach (var left in lefts.Where(left => keptLefts[left]))
                Assert.All(rights.Where(right => keptRights[right]), right => Assert.True(joined[left, right]));
            Assert.Equal(largest, keptLefts.Concat(keptRights).Count(kept => kept));
        }
    }

    [Theory]
    [InlineData(DiscConstraints.Classic, 1)]
    [InlineData(DiscConstraints.Time, 1)]
    [InlineData(DiscConstraints.Mvb, 3)]
    [InlineData(DiscConstraints.Tma, 10)]
    [InlineData(DiscConstraints.Tab, 3)]
    public void Every_pair_of_acts_that_a_split_forbids_really_collides(DiscConstraints kind, int leastPairsOfMoves)
    {
        var random = new Random(1);
        var splits = 0;
        var pairsOfMoves = 0;
        foreach (var map in new[] { Instances.RandomGrid(random, 5, 5, 0.05), Discs.Roadmap(random, 12) })
        {
            var motion = new Motion { Moves = 32, Radius = 0.4, Wait = 0.7 };
            var paths = Discs.PathfinderFor(Instances.WithAgents(map, random, 1, new(Motion: motion)));
            var graph = paths.Graph;
            var splitter = new ContinuousSplitter(paths.Collisions, kind);
            for (var left = 100; left > 0;)
            {
                var first = new Act(random.Next(graph.Arcs.Length), MoveGraph.Scale.ToTicks(9));
                var second = new Act(
                    random.Next(graph.Arcs.Length),
                    MoveGraph.Scale.ToTicks(8 + (0.5 * random.Next(5))));
                if (!paths.Collisions.Collide(first, second))
                    continue;
                left--;
                splits++;
                var (onFirst, onSecond) = splitter.Split(new(0, first, 1, second));
                Assert.Contains(onFirst, constraint => constraint.Forbids(first, paths.Collisions));
                Assert.Contains(onSecond, constraint => constraint.Forbids(second, paths.Collisions));

                // The times at which two moves collide are one interval, so the ends of the constraints stand for all
                // of them.
                var pairs = from one in Forbidden(onFirst)
                            from other in Forbidden(onSecond)
                            select (one, other);
                foreach (var (one, other) in pairs)
                {
                    pairsOfMoves++;
                    var ends = new[] { (one.Starts.First, other.Starts.Last), (one.Starts.Last, other.Starts.First) };
                    foreach (var (start, otherStart) in ends)
                    {
                        var least = LeastDistance(graph, new(one.Move, start), new(other.Move, otherStart));
                        Assert.InRange(least, 0, 2 * motion.Radius);
                    }
                }
            }

            (int Move, Interval Starts)[] Forbidden(ContinuousConstraint[] side) =>
                [
                    .. from constraint in side
                        from move in Enumerable.Range(0, graph.Arcs.Length)
                        let starts = constraint.BlockedStarts(move, paths.Collisions)
                        where !starts.IsEmpty
                        select (move, starts),
                ];
        }

        Assert.True(pairsOfMoves >= leastPairsOfMoves * splits, $"{pairsOfMoves} pairs in {splits} splits");
    }

    private static double LeastDistance(MoveGraph graph, Act one, Act other)
    {
        var from = Math.Max(one.Start, other.Start);
        var until = Math.Min(one.Start + graph.DurationOf(one.Move), other.Start + graph.DurationOf(other.Move));
        return from > until ? double.PositiveInfinity : Walls.Nearest(Offset(from), Offset(until)).Distance;

        Point Offset(long time)
        {
            var mine = graph.SweepOf(one.Move).At(MoveGraph.Scale.ToUnits(time - one.Start));
            var theirs = graph.SweepOf(other.Move).At(MoveGraph.Scale.ToUnits(time - other.Start));
            return new(mine.X - theirs.X, mine.Y - theirs.Y);
        }
    }
}
