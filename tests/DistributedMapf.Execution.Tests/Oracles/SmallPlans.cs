namespace DistributedMapf.Execution.Tests;

/// <summary>Plans for tests: written out by hand, or seeded walks in a crowd.</summary>
internal static class SmallPlans
{
    private static readonly (int X, int Y)[] Steps = [(1, 0), (0, 1), (-1, 0), (0, -1), (0, 0)];

    /// <summary>Each path is a list of place names with spaces between them.</summary>
    public static Plan Of(params string[] paths) =>
        new(paths.Select((path, agent) => ($"{agent}", path.Split(' ').Select(name => new Place(name)))));

    /// <summary>Three to six agents on a few cells: small enough to execute in every order.</summary>
    public static Plan Tiny(int seed, bool rotations)
    {
        var random = new Random(seed);
        return Walk(random, random.Next(4, 6), random.Next(3, 6), random.Next(3, 7), random.Next(8, 13), rotations);
    }

    /// <summary>
    /// Agents start far from the middle, some of them late, and head for the other side, so they cross and share runs.
    /// They step aside when blocked, and at times wait, turn back or circle a square together.
    /// </summary>
    public static Plan Walk(Random random, int width, int height, int agents, int steps, bool rotations)
    {
        var cells = Enumerable.Range(0, width * height).Select(cell => (X: cell % width, Y: cell / width));
        var starts = cells
            .OrderByDescending(cell => FromMiddle(cell) + (4 * random.NextDouble()))
            .Take(agents)
            .ToArray();
        var lastLeft = starts.ToArray();
        var isBlocked = new bool[agents];
        var chanceOfRandomMove = random.Next(3) * 0.06;
        var stagger = random.Next(3) * steps / 4;
        var departures = Array.ConvertAll(starts, _ => random.Next(2) * stagger);
        List<(int X, int Y)[]> states = [starts];
        while (states.Count <= steps)
        {
            var now = states[^1];
            var wanted = now.Select(Choose).ToArray();
            if (rotations)
                CircleASquare(random, now, wanted);
            var next = StopClashes(random, now, [.. wanted], rotations);
            for (var agent = 0; agent < agents; agent++)
            {
                if (next[agent] != now[agent])
                    lastLeft[agent] = now[agent];
                isBlocked[agent] = next[agent] != wanted[agent];
            }

            states.Add(next);
        }

        return new(
            Enumerable.Range(0, agents)
                .Select(agent => ($"{agent}", states.Select(state => new Place(state[agent].X, state[agent].Y)))));

        int FromMiddle((int X, int Y) cell) => Distance((2 * cell.X, 2 * cell.Y), (width - 1, height - 1));

        (int X, int Y) Choose((int X, int Y) cell, int agent)
        {
            if (states.Count <= departures[agent])
                return cell;
            var target = (width - 1 - starts[agent].X, height - 1 - starts[agent].Y);
            var moves = Steps.Select(step => (X: cell.X + step.X, Y: cell.Y + step.Y))
                .Where(next => next.X >= 0 && next.Y >= 0 && next.X < width && next.Y < height);
            if (random.NextDouble() < chanceOfRandomMove)
                return moves.MinBy(_ => random.Next());
            var noise = isBlocked[agent] ? 4 : 1.2;
            return moves
                .Where(next => next != lastLeft[agent])
                .MinBy(next => Distance(next, target) + (random.NextDouble() * noise));
        }
    }

    private static int Distance((int X, int Y) one, (int X, int Y) other) =>
        Math.Abs(one.X - other.X) + Math.Abs(one.Y - other.Y);

    private static void CircleASquare(Random random, (int X, int Y)[] now, (int X, int Y)[] wanted)
    {
        foreach (var (x, y) in now)
        {
            (int, int)[] square = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)];
            if (!square.All(now.Contains) || random.Next(3) == 0)
                continue;
            for (var corner = 0; corner < 4; corner++)
                wanted[Array.IndexOf(now, square[corner])] = square[(corner + 1) % 4];
            return;
        }
    }

    private static (int X, int Y)[] StopClashes(
        Random random,
        (int X, int Y)[] now,
        (int X, int Y)[] wanted,
        bool rotations)
    {
        var order = Enumerable.Range(0, now.Length).ToArray();
        random.Shuffle(order);
        while (true)
        {
            var clashing = order.FirstOrDefault(Clashes, -1);
            if (clashing < 0)
                return wanted;
            wanted[clashing] = now[clashing];
        }

        bool Clashes(int agent)
        {
            if (wanted[agent] == now[agent])
                return false;
            if (wanted.Count(cell => cell == wanted[agent]) > 1)
                return true;

            // A cycle of two is a swap, and a longer one a rotation.
            var length = CycleLength(agent);
            return length == 2 || (length > 2 && !rotations);
        }

        int CycleLength(int agent)
        {
            var member = agent;
            for (var length = 1; length <= now.Length; length++)
            {
                member = Array.IndexOf(now, wanted[member]);
                if (member < 0)
                    break;
                if (member == agent)
                    return length;
            }

            return 0;
        }
    }
}
