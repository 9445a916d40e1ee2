using System.Text;

namespace DistributedMapf.Formats;

/// <summary>
/// A plan as the MAPF tracker spells it: for each agent a line of u, d, l, r and w, each perhaps after a count, as in
/// <c>5r2d</c>.
/// </summary>
internal sealed class TrackerMoves
{
    private readonly InputFile file;
    private readonly List<TextLine> lines;

    /// <param name="file">The file.</param>
    /// <param name="firstLine">Where the text begins.</param>
    /// <param name="text">The lines.</param>
    /// <param name="agents">How many agents the table says there are.</param>
    public TrackerMoves(InputFile file, int firstLine, string text, int? agents)
    {
        this.file = file;
        lines =
        [
            .. text.Split('\n')
                .Select((line, index) => new TextLine(firstLine + index, line.Trim().ToLowerInvariant())),
        ];

        // An agent that never moves has an empty line, so those are dropped only where there are too many.
        if (lines.Count(line => line.Text.Length > 0) == agents)
            lines.RemoveAll(line => line.Text.Length == 0);
        while (lines.Count > (agents ?? 1) && lines[^1].Text.Length == 0)
            lines.RemoveAt(lines.Count - 1);
        if (lines.Count != (agents ?? lines.Count))
        {
            throw file.Fault(
                $"this row is for {Prose.Count(agents ?? 0, "agent")}, "
                + $"but its plan has {Prose.Count(lines.Count, "line")}",
                firstLine);
        }
    }

    public int Count => lines.Count;

    public static string Of(Plan plan, int agent)
    {
        var path = plan.PathOf(agent);
        var moves = new StringBuilder();
        for (var time = 1; time < path.Count; time++)
        {
            moves.Append(((long)path[time].X - path[time - 1].X, (long)path[time].Y - path[time - 1].Y) switch
            {
                (0, 0) => 'w',
                (0, -1) => 'u',
                (0, 1) => 'd',
                (-1, 0) => 'l',
                (1, 0) => 'r',
                _ =>
                    throw Origin.Fault(
                        plan.Origin,
                        agent,
                        $"agent {plan.Names[agent]} jumps from {path[time - 1]} to {path[time]} at step {time}, "
                        + $"which the tracker's format cannot say"),
            });
        }

        return moves.ToString();
    }

    /// <summary>
    /// How well the moves fit a problem if 'u' adds <paramref name="up"/> to y: how many agents end at their goals, and
    /// how many never leave the free cells.
    /// </summary>
    public (int Arrived, int OnFreeCells) Fit(Problem problem, int up)
    {
        var arrived = 0;
        var onFreeCells = 0;
        var totalSteps = 0L;
        foreach (var (agent, line) in problem.Agents.Zip(lines))
        {
            var steps = Runs(line, up).Sum(run => run.Count);
            Limits.CheckPath(steps, file.Name, line.Number);
            Limits.AddSteps(ref totalSteps, steps, file, line.Number);
            var last = agent.Start;
            var staysFree = true;
            foreach (var place in Places(agent.Start, line, up))
            {
                last = place;
                staysFree = staysFree && problem.Map.IsFree(place);
            }

            arrived += last == agent.Goal ? 1 : 0;
            onFreeCells += staysFree ? 1 : 0;
        }

        return (arrived, onFreeCells);
    }

    public Plan Walk(Problem problem, int up)
    {
        var map = problem.Map;
        var places = new PlaceTable();
        string[] names = [.. problem.Agents.Select(agent => agent.Name)];
        int[][] paths = [.. problem.Agents.Zip(lines, PathOf)];
        return new(names, paths, places, AtGoal.Stay, new(file.Name, lines.ConvertAll(line => line.Number)));

        int[] PathOf(Agent agent, TextLine line) =>
            [.. Places(agent.Start, line, up).Select(place => IdOf(place, line))];

        // A step off the map is for the validator to report; a long run off it would only fill the memory.
        int IdOf(Place place, TextLine line)
        {
            var isFarOff = place.X < -map.Width
                || place.X > 2 * map.Width
                || place.Y < -map.Height
                || place.Y > 2 * map.Height;
            if (isFarOff)
                throw file.Fault($"these moves lead far off the map, to {place}", line.Number);
            return places.IdOf(place);
        }
    }

    private IEnumerable<Place> Places(Place place, TextLine line, int up)
    {
        yield return place;
        foreach (var (count, across, down) in Runs(line, up))
        {
            for (var step = 0; step < count; step++)
            {
                place = new(place.X + across, place.Y + down);
                yield return place;
            }
        }
    }

    private IEnumerable<(long Count, int Across, int Down)> Runs(TextLine line, int up)
    {
        long? count = null;
        foreach (var letter in line.Text.Where(letter => !char.IsWhiteSpace(letter)))
        {
            if (char.IsAsciiDigit(letter))
            {
                count = Math.Min(int.MaxValue, (10 * (count ?? 0)) + letter - '0');
                continue;
            }

            var (across, down) = letter switch
            {
                'w' => (0, 0),
                'u' => (0, up),
                'd' => (0, -up),
                'l' => (-1, 0),
                'r' => (1, 0),
                _ => throw file.Fault($"a move must be u, d, l, r or w, not {InputFile.Quote([letter])}", line.Number),
            };
            yield return (count ?? 1, across, down);
            count = null;
        }

        if (count is not null)
            throw file.Fault("this line ends with a count but no move", line.Number);
    }
}
