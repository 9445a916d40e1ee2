using DistributedMapf.Planning.Continuous;
using DistributedMapf.Planning.Tests.Support;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Tests.Continuous;

public class GeometryTests
{
    private const int Samples = 200;

    [Fact]
    public void Unsafe_intervals_agree_with_fine_sampling()
    {
        var random = new Random(1);
        var collisions = 0;
        for (var trial = 0; trial < 600; trial++)
        {
            var one = RandomSweep(random, null);
            var other = RandomSweep(
                random,
                (trial % 6) switch
                {
                    0 => one.Velocity,
                    1 => new(-one.Velocity.X, -one.Velocity.Y),
                    2 => default(Point),
                    3 => new(one.Velocity.X + 1e-8, one.Velocity.Y),
                    _ => null,
                });
            one = trial % 12 == 2 ? one with { Velocity = default } : one;
            var (low, high) = one.UnsafeDelays(other, reach: 0.8);
            for (var delay = -one.Duration; delay <= other.Duration; delay += 0.037)
            {
                var from = Math.Max(0, delay);
                var until = Math.Min(other.Duration, delay + one.Duration);
                var least = Enumerable.Range(0, Samples + 1)
                    .Select(sample => from + ((until - from) * sample / Samples))
                    .Min(time => one.At(time - delay).DistanceTo(other.At(time)));
                var collides = low <= delay && delay <= high;
                collisions += collides ? 1 : 0;
                Assert.True(
                    collides ? least < 0.8005 : least >= 0.8,
                    $"trial {trial}, delay {delay}: {least} against [{low}, {high}]");
            }
        }

        Assert.True(collisions > 3000);
    }

    [Theory]
    [InlineData(1.0000001, false)]
    [InlineData(1, false)]
    [InlineData(0.9999999, true)]
    public void Discs_that_graze_collide_only_if_they_overlap(double apart, bool collides)
    {
        var east = Sweep.Between(new(0, 0), new(4, 0), 4);
        Sweep[] others =
        [
            Sweep.Between(new(4, apart), new(0, apart), 4),
            Sweep.Between(new(0, apart), new(4, apart), 4),
            Sweep.Between(new(2, apart), new(2, apart), 4),
        ];
        foreach (var other in others)
            Assert.Equal(collides, east.UnsafeDelays(other, reach: 1) is { Low: <= 0, High: >= 0 });
    }

    [Fact]
    public void Two_that_cross_at_a_right_angle_need_the_reach_times_root_two_between_them()
    {
        var (low, high) = Sweep.Between(new(-3, 0), new(3, 0), 6)
            .UnsafeDelays(Sweep.Between(new(0, -3), new(0, 3), 6), reach: 1);
        Assert.Equal(-Math.Sqrt(2), low, 1e-12);
        Assert.Equal(Math.Sqrt(2), high, 1e-12);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.3535533906)]
    [InlineData(0.5)]
    [InlineData(0.72)]
    [InlineData(1.6)]
    public void A_grid_move_exists_just_if_the_swept_disc_clears_every_blocked_cell(double radius)
    {
        var map = Instances.RandomGrid(new(2), 16, 16, radius > 1 ? 0.01 : 0.08);
        var motion = new Motion { Moves = 32, Radius = radius };
        var graph = new MoveGraph(map, motion, new(new(long.MaxValue)));
        var places = Enumerable.Range(0, map.PlaceCount).Select(map.PlaceOf).ToArray();
        var expected = from one in places
                       from other in places
                       where motion.HasMove(other.X - one.X, other.Y - one.Y)
                       where Walls.FirstHit(map, one, other, radius) is null
                       select (one, other);

        var moves = graph.Sources
            .Zip(graph.Arcs, (source, arc) => (places[source], places[arc.Vertex]))
            .Where(move => move.Item1 != move.Item2)
            .ToArray();

        Assert.Equal(expected, moves);
        Assert.True(moves.Length > 500);
        Assert.All(Enumerable.Range(0, graph.Arcs.Length), entry =>
        {
            var move = graph.InMoves[entry];
            Assert.Equal(graph.InArcs[entry].Vertex, graph.Sources[move]);
            Assert.Equal(graph.Sources[entry], graph.Arcs[move].Vertex);
        });
    }

    private static Sweep RandomSweep(Random random, Point? velocity)
    {
        var (sine, cosine) = Math.SinCos(2 * Math.PI * random.NextDouble());
        return new(
            new(2 * random.NextDouble(), 2 * random.NextDouble()),
            velocity ?? new(cosine, sine),
            0.05 + (2.5 * random.NextDouble()));
    }
}
