using System.Globalization;

namespace DistributedMapf.Generation;

/// <summary>What site to make. One recipe always gives the same site.</summary>
internal sealed record SiteRecipe
{
    public int Columns { get; init; } = 8;

    public int Rows { get; init; } = 6;

    /// <summary>The length of an edge between two junctions.</summary>
    public int Spacing { get; init; } = 3;

    /// <summary>The share of the walls of a perfect maze that are opened: 0 gives a tree, and 1 a full lattice.</summary>
    public double Loops { get; init; } = 0.5;

    /// <summary>Endpoints for both loading and unloading.</summary>
    public int Endpoints { get; init; } = 6;

    public int Pickups { get; init; }

    public int Deliveries { get; init; }

    public int Parking { get; init; } = 30;

    public int Seed { get; init; }

    /// <exception cref="InputException">A setting is out of range.</exception>
    public void Check()
    {
        const int MostJunctions = DeliveryLimits.Nodes - (2 * DeliveryLimits.Stations);
        if (Columns < 1 || Rows < 1 || (long)Columns * Rows > MostJunctions)
            throw new InputException($"a site needs 1 to {MostJunctions} junctions, not {Columns} x {Rows}");
        if (Spacing < 1 || (long)Spacing * Math.Max(Columns, Rows) > DeliveryLimits.Coordinate / 2)
            throw new InputException($"the spacing must be at least 1, and keep the site within {DeliveryLimits.Coordinate / 2} across");
        if (Loops is not (>= 0 and <= 1))
            throw new InputException(FormattableString.Invariant($"the share of loops must be 0 to 1, not {Loops}"));
        if (Parking is < 1 or > DeliveryLimits.Agents)
            throw new InputException($"a site needs 1 to {DeliveryLimits.Agents} parking nodes, not {Parking}");
        if (Endpoints < 0 || Pickups < 0 || Deliveries < 0 || (Endpoints == 0 && (Pickups == 0 || Deliveries == 0)))
            throw new InputException("a site needs an endpoint to load at and one to unload at");
        var room = Math.Min(Columns + (2 * Rows), DeliveryLimits.Stations - Parking);
        if ((long)Endpoints + Pickups + Deliveries > room)
            throw new InputException($"the border of this site has room for {room} endpoints; add columns or rows");
    }
}

/// <summary>Makes well-formed sites: a maze of junctions, with endpoints on dead ends round three sides and a lane of parking nodes along the fourth.</summary>
internal sealed class SiteGenerator
{
    private const int Margin = 2;

    private readonly List<SiteNode> nodes = [];
    private readonly List<(string, string)> edges = [];
    private readonly SiteRecipe recipe;
    private readonly SeededRandom random;

    private SiteGenerator(SiteRecipe recipe) => (this.recipe, random) = (recipe, new((ulong)recipe.Seed));

    /// <exception cref="InputException">A setting is out of range.</exception>
    public static Site Generate(SiteRecipe recipe)
    {
        recipe.Check();
        var generator = new SiteGenerator(recipe);
        generator.AddMaze();
        generator.AddEndpoints();
        generator.AddParking();
        return new(generator.nodes, generator.edges);
    }

    private static string IdOf(double x, double y) => string.Create(CultureInfo.InvariantCulture, $"n{x}_{y}");

    private SiteNode Junction(int column, int row) => nodes[(row * recipe.Columns) + column];

    private SiteNode Add(double x, double y, NodeRole role = NodeRole.Floor, double? facing = null)
    {
        nodes.Add(new(IdOf(x, y), x, y, role, facing));
        return nodes[^1];
    }

    private void AddStation(SiteNode gate, int facing, NodeRole role)
    {
        var (east, south) = facing switch { 0 => (0, -1), 90 => (1, 0), 180 => (0, 1), _ => (-1, 0) };
        edges.Add((gate.Id, Add(gate.X + east, gate.Y + south, role, facing).Id));
    }

    /// <summary>Kruskal's algorithm on shuffled walls.</summary>
    private void AddMaze()
    {
        var junctions = Enumerable.Range(0, recipe.Columns * recipe.Rows).ToArray();
        foreach (var junction in junctions)
            Add(Margin + (junction % recipe.Columns * recipe.Spacing), Margin + (junction / recipe.Columns * recipe.Spacing));
        (int From, int To)[] walls =
        [
            .. junctions.Where(junction => (junction + 1) % recipe.Columns != 0).Select(junction => (junction, junction + 1)),
            .. junctions.SkipLast(recipe.Columns).Select(junction => (junction, junction + recipe.Columns)),
        ];
        random.Shuffle(walls.AsSpan());
        int[] parents = [.. junctions];
        foreach (var (from, to) in walls)
        {
            if (RootOf(from) != RootOf(to) || random.NextDouble() < recipe.Loops)
                edges.Add((nodes[from].Id, nodes[to].Id));
            parents[RootOf(from)] = RootOf(to);
        }

        int RootOf(int junction)
        {
            while (parents[junction] != junction)
                junction = parents[junction] = parents[parents[junction]];
            return junction;
        }
    }

    private void AddEndpoints()
    {
        (SiteNode Gate, int Facing)[] border =
        [
            .. Enumerable.Range(0, recipe.Rows).Reverse().Select(row => (Junction(0, row), 270)),
            .. Enumerable.Range(0, recipe.Columns).Select(column => (Junction(column, 0), 0)),
            .. Enumerable.Range(0, recipe.Rows).Select(row => (Junction(recipe.Columns - 1, row), 90)),
        ];
        NodeRole[] roles = [.. Enumerable.Repeat(NodeRole.Endpoint, recipe.Endpoints), .. Enumerable.Repeat(NodeRole.Pickup, recipe.Pickups), .. Enumerable.Repeat(NodeRole.Delivery, recipe.Deliveries)];
        random.Shuffle(roles.AsSpan());
        for (var index = 0; index < roles.Length; index++)
        {
            var (gate, facing) = border[((2 * index) + 1) * border.Length / (2 * roles.Length)];
            AddStation(gate, facing, roles[index]);
        }
    }

    private void AddParking()
    {
        var length = (recipe.Parking + 3) / 2;
        var lastGate = Math.Min((length - 1) / recipe.Spacing, recipe.Columns - 1);
        var (y, left) = (Junction(0, recipe.Rows - 1).Y + 3, recipe.Parking);
        for (var step = 0; step < length; step++)
        {
            var lane = Add(Margin + step, y);
            if (step > 0)
                edges.Add((IdOf(lane.X - 1, y), lane.Id));
            if (left-- > 0)
                AddStation(lane, 180, NodeRole.Parking);
            if (step == 0 || step == lastGate * recipe.Spacing)
                edges.Add((Junction(step / recipe.Spacing, recipe.Rows - 1).Id, lane.Id));
            else if (left-- > 0)
                AddStation(lane, 0, NodeRole.Parking);
        }
    }
}
