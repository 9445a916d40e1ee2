using System.Globalization;

namespace DistributedMapf.Generation;

/// <summary>
/// Makes well-formed sites: a maze of junctions, with endpoints on dead ends round three sides and a lane of parking
/// nodes along the fourth.
/// </summary>
internal sealed class SiteGenerator
{
    private const int Margin = 2;

    private readonly List<SiteNode> nodes = [];
    private readonly List<(string, string)> edges = [];
    private readonly SiteRecipe recipe;
    private readonly SeededRandom random;

    private SiteGenerator(SiteRecipe recipe)
    {
        this.recipe = recipe;
        random = new((ulong)recipe.Seed);
    }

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
        {
            Add(
                Margin + (junction % recipe.Columns * recipe.Spacing),
                Margin + (junction / recipe.Columns * recipe.Spacing));
        }

        (int From, int To)[] walls =
        [
            .. junctions.Where(junction => (junction + 1) % recipe.Columns != 0)
                .Select(junction => (junction, junction + 1)),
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
            {
                parents[junction] = parents[parents[junction]];
                junction = parents[junction];
            }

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
        NodeRole[] roles =
        [
            .. Enumerable.Repeat(NodeRole.Endpoint, recipe.Endpoints),
            .. Enumerable.Repeat(NodeRole.Pickup, recipe.Pickups),
            .. Enumerable.Repeat(NodeRole.Delivery, recipe.Deliveries),
        ];
        random.Shuffle(roles.AsSpan());
        for (var index = 0; index < roles.Length; index++)
        {
            // The border is cut into a stretch for each endpoint, which stands in the middle of its own.
            var (gate, facing) = border[((2 * index) + 1) * border.Length / (2 * roles.Length)];
            AddStation(gate, facing, roles[index]);
        }
    }

    /// <summary>
    /// A lane below the maze, with a parking node on each side of each of its nodes. At two of them a link up to the
    /// maze takes the place of the northern one.
    /// </summary>
    private void AddParking()
    {
        var laneLength = (recipe.Parking + 3) / 2;
        var lastLinkedColumn = Math.Min((laneLength - 1) / recipe.Spacing, recipe.Columns - 1);
        var y = Junction(0, recipe.Rows - 1).Y + 3;
        var parkingLeft = recipe.Parking;
        for (var step = 0; step < laneLength; step++)
        {
            var lane = Add(Margin + step, y);
            if (step > 0)
                edges.Add((IdOf(lane.X - 1, y), lane.Id));
            AddParkingNode(lane, facing: 180);
            if (step == 0 || step == lastLinkedColumn * recipe.Spacing)
                edges.Add((Junction(step / recipe.Spacing, recipe.Rows - 1).Id, lane.Id));
            else
                AddParkingNode(lane, facing: 0);
        }

        void AddParkingNode(SiteNode lane, int facing)
        {
            if (parkingLeft == 0)
                return;
            parkingLeft--;
            AddStation(lane, facing, NodeRole.Parking);
        }
    }
}
