namespace DistributedMapf.Core.Tests;

/// <summary>The warnings about answers that are right, but of no use on a real floor.</summary>
public class MisleadingAnswerTests
{
    [Fact]
    public void Edges_are_said_to_cross_exactly_when_brute_force_finds_two_that_do()
    {
        var crossed = 0;
        const int Rounds = 400;
        for (var seed = 0; seed < Rounds; seed++)
        {
            // A lattice with gaps, and a few edges anywhere.
            var random = new Random(seed);
            var side = random.Next(3, 10);
            var places = Enumerable.Range(0, side * side).Select(cell => new Place(cell % side, cell / side)).ToArray();
            var steps = places.SelectMany(
                from => places.Where(to => to.X + to.Y == from.X + from.Y + 1 && (to.X == from.X || to.Y == from.Y)),
                (from, to) => (From: from, To: to));
            var edges = steps.Where(_ => random.Next(3) > 0).ToList();
            for (var extra = random.Next(3); extra > 0; extra--)
            {
                if (random.GetItems(places, 2) is [var from, var to] && from != to)
                    edges.Add((from, to));
            }

            var map = Map.Roadmap(
                places.Select(place => ($"{place}", new Point(0.3 * place.X, 0.7 * place.Y))),
                edges.Select(edge => ($"{edge.From}", $"{edge.To}")));
            var expected = edges.Any(one => edges.Any(other => Meet(one, other)));
            crossed += expected ? 1 : 0;

            Assert.Equal(
                (seed, expected),
                (seed, new Problem(map, [new("0", new($"{places[0]}"), new($"{places[1]}"))]).Warnings.Count == 1));
        }

        Assert.InRange(crossed, Rounds / 4, 3 * Rounds / 4);
    }

    [Fact]
    public void A_crossing_is_named_on_roadmaps_and_sites_but_not_where_discs_keep_apart()
    {
        (string Name, Point Position)[] vertices =
        [
            ("w", new(-2, 0)),
            ("e", new(2, 0)),
            ("n", new(0, -2)),
            ("s", new(0, 2)),
        ];
        (string, string)[] edges = [("w", "e"), ("n", "s")];
        var map = Map.Roadmap(vertices, edges);
        Agent[] agents = [new("0", new("w"), new("e"))];
        var site = new Site(
            vertices.Select(vertex => new SiteNode(vertex.Name, vertex.Position.X, vertex.Position.Y)),
            edges);

        Assert.StartsWith(
            "the edges 'w'-'e' and 'n'-'s' cross",
            Assert.Single(new Problem(map, agents).Warnings),
            StringComparison.Ordinal);
        Assert.StartsWith(
            "the edges 'w'-'e' and 'n'-'s' cross", Assert.Single(site.Warnings), StringComparison.Ordinal);
        Assert.Empty(new Problem(map, agents, new(Motion: new())).Warnings);
    }

    [Fact]
    public void A_large_lattice_is_checked_to_its_end()
    {
        const int Side = 150;
        var cells = Enumerable.Range(0, Side * Side).ToList();
        var edges = cells.SelectMany(
            cell => new[] { cell % Side > 0 ? cell - 1 : -1, cell - Side }.Where(next => next >= 0),
            (cell, next) => ($"{cell}", $"{next}"));
        var map = Map.Roadmap(cells.Select(cell => ($"{cell}", new Point(cell % Side, cell / Side))), edges);

        Assert.Empty(new Problem(map, [new("0", new("0"), new("1"))]).Warnings);
    }

    [Fact]
    public void A_plan_names_its_rotation_and_not_a_train()
    {
        Place[] ring = [new(0, 0), new(1, 0), new(1, 1), new(0, 1), new(0, 0)];

        Assert.Contains(
            "agents 0, 1, 2 and 3 step at once in a ring",
            Assert.Single(Stepping(4).Warnings),
            StringComparison.Ordinal);
        Assert.Empty(Stepping(3).Warnings);

        Plan Stepping(int agents) =>
            new(Enumerable.Range(0, agents).Select(agent => ($"{agent}", ring.Skip(agent).Take(2))));
    }

    /// <summary>
    /// In whole numbers: whether an end of one edge lies inside the other, or each parts the other's ends.
    /// </summary>
    private static bool Meet((Place From, Place To) one, (Place From, Place To) other)
    {
        return IsInside(one.From, other) || IsInside(one.To, other)
            || (Side(one, other.From) * Side(one, other.To) < 0 && Side(other, one.From) * Side(other, one.To) < 0);

        static int Side((Place From, Place To) edge, Place point) =>
            Math.Sign(
                ((edge.To.X - edge.From.X) * (point.Y - edge.From.Y))
                - ((edge.To.Y - edge.From.Y) * (point.X - edge.From.X)));

        static bool IsInside(Place point, (Place From, Place To) edge)
        {
            var alongX = (point.X - edge.From.X) * (point.X - edge.To.X);
            var alongY = (point.Y - edge.From.Y) * (point.Y - edge.To.Y);
            return Side(edge, point) == 0 && alongX + alongY < 0;
        }
    }
}
