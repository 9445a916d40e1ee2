namespace DistributedMapf.Space.Tests;

/// <summary>
/// A small lattice with missing, one-way and slow lanes, terminals and conflicts, on which every duration is a whole
/// number of units. It keeps its own lists of them, so that the oracles do not read the graph that they judge.
/// </summary>
internal sealed class RandomFloor
{
    public const int Columns = 4;
    public const int NodeCount = 12;
    public static readonly long Unit = TimeScale.Wide.ToTicks(1);

    public RandomFloor(SeededRandom random)
    {
        Kinematics = new(Pace: 1, QuarterTurn: random.Next(3), CanReverse: random.Next(2) == 0);
        IsTerminal = [.. Enumerable.Range(0, NodeCount).Select(_ => random.Next(8) == 0)];
        var nodes = IsTerminal.Select((isTerminal, node) =>
            new LaneNode(new(node % Columns, node / Columns), isTerminal));
        var builder = new LaneGraphBuilder(TimeScale.Wide, Kinematics, [.. nodes]);
        for (var node = 0; node < NodeCount; node++)
        {
            if (node % Columns < Columns - 1)
                Join(builder, random, node, node + 1, degrees: 90);
            if (node + Columns < NodeCount)
                Join(builder, random, node, node + Columns, degrees: 180);
        }

        int[] resources = [.. Enumerable.Range(0, NodeCount), .. Ways.Select(way => way.Resource)];
        for (var count = random.Next(6); count > 0; count--)
        {
            var one = resources[random.Next(resources.Length)];
            var other = resources[random.Next(resources.Length)];
            builder.AddConflict(one, other);
            Conflicts.UnionWith([(one, other), (other, one)]);
        }

        Graph = builder.Build();
    }

    public Kinematics Kinematics { get; }

    public bool[] IsTerminal { get; }

    public List<Way> Ways { get; } = [];

    public HashSet<(int, int)> Conflicts { get; } = [];

    public LaneGraph Graph { get; }

    private void Join(LaneGraphBuilder builder, SeededRandom random, int one, int other, int degrees)
    {
        var slowdown = random.Next(4) == 0 ? 3 : 1;
        var forward = new Way(one, other, Resource: 0, degrees, slowdown * Unit);
        var backward = new Way(other, one, Resource: 0, (degrees + 180) % 360, slowdown * Unit);
        switch (random.Next(8))
        {
            case 0:
                break;
            case 1:
                Ways.Add(forward with { Resource = builder.AddLane(one, other, slowdown) });
                break;
            case 2:
                Ways.Add(backward with { Resource = builder.AddLane(other, one, slowdown) });
                break;
            default:
                var resource = builder.AddTwoWayLane(one, other, slowdown);
                Ways.AddRange([forward with { Resource = resource }, backward with { Resource = resource }]);
                break;
        }
    }

    /// <summary>A lane, one unit long.</summary>
    internal sealed record Way(int From, int To, int Resource, int Degrees, long Duration);
}
