namespace DistributedMapf.Benchmarks;

/// <summary>
/// Makes plans of any size. Agents drive straight over an open floor, and turn at random or when blocked. They move
/// one after another, so the plan has no rotation.
/// </summary>
internal sealed class WanderingFleet
{
    private const int Side = 256;
    private const int MeanStepsBetweenTurns = 16;
    private static readonly (int X, int Y)[] Directions = [(1, 0), (0, 1), (-1, 0), (0, -1)];

    private readonly SeededRandom random = new(1);
    private readonly int[] cellOf;
    private readonly int[] directionOf;
    private readonly HashSet<int> occupied;

    private WanderingFleet(int agents)
    {
        var cells = Enumerable.Range(0, Side * Side).ToArray();
        random.Shuffle<int>(cells);
        cellOf = cells[..agents];
        directionOf = new int[agents];
        occupied = [.. cellOf];
    }

    public static Plan MakePlan(int agents, int steps)
    {
        var fleet = new WanderingFleet(agents);
        var places = new PlaceTable();
        var paths = Array.ConvertAll(fleet.cellOf, _ => new int[steps + 1]);
        for (var step = 0; step <= steps; step++)
        {
            for (var agent = 0; agent < agents; agent++)
            {
                var cell = fleet.cellOf[agent];
                paths[agent][step] = places.IdOf(new(cell % Side, cell / Side));
                fleet.Step(agent);
            }
        }

        return new([.. paths.Select((_, agent) => $"{agent}")], paths, places, AtGoal.Stay);
    }

    private void Step(int agent)
    {
        for (var tries = 0; tries < Directions.Length; tries++)
        {
            if (TryMoveAhead(agent))
                break;
            directionOf[agent] = (directionOf[agent] + 1) % Directions.Length;
        }

        if (random.Next(MeanStepsBetweenTurns) == 0)
            directionOf[agent] = random.Next(Directions.Length);
    }

    private bool TryMoveAhead(int agent)
    {
        var direction = Directions[directionOf[agent]];
        var x = (cellOf[agent] % Side) + direction.X;
        var y = (cellOf[agent] / Side) + direction.Y;
        var ahead = (y * Side) + x;
        var isOnFloor = x is >= 0 and < Side && y is >= 0 and < Side;
        if (!isOnFloor || occupied.Contains(ahead))
            return false;
        occupied.Remove(cellOf[agent]);
        occupied.Add(ahead);
        cellOf[agent] = ahead;
        return true;
    }
}
