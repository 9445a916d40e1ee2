using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The agents of a file, read one at a time, so that a fault below those that are asked for does no harm.
/// </summary>
/// <param name="File">The file.</param>
/// <param name="Lines">The line of each.</param>
/// <param name="Read">Reads the one with that index.</param>
internal sealed record AgentList(InputFile File, IReadOnlyList<int> Lines, Func<int, Agent> Read)
{
    public const string Swapped = "with x and y swapped they would all fit";

    public static string NameOf(int index) => index.ToString(CultureInfo.InvariantCulture);

    /// <summary>Agents that are rows of four whole numbers, and are named by their order.</summary>
    /// <param name="file">The file.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="order">What the numbers are, for messages.</param>
    /// <param name="placeOf">The place that two of them give.</param>
    public static AgentList OfNumbers(InputFile file, List<TextLine> rows, string order, Func<int, int, Place> placeOf)
    {
        return new(file, rows.ConvertAll(row => row.Number), ReadRow);

        Agent ReadRow(int index)
        {
            var (line, text) = rows[index];
            var numbers = Array.ConvertAll(Words.Of(text), word => Words.AsInt(word));
            if (numbers is not [{ } first, { } second, { } third, { } fourth])
                throw file.Fault($"an agent needs four whole numbers ({order}), not {InputFile.Quote(text)}", line);
            return new(NameOf(index), placeOf(first, second), placeOf(third, fourth));
        }
    }

    /// <summary>What holds in place of a skipped key or column that a user may well expect to count.</summary>
    public static string? HintFor(string plainKey) => plainKey switch
    {
        "id" => "an agent is known by its name, or by its order",
        "waypoints" or "via" or "stops" or "goals" => "an agent goes from its start to its goal by any way",
        "radius" or "size" or "diameter" or "footprint" =>
            $"agents are points, or discs of one radius ({Mention.Radius})",
        "speed" or "velocity" or "movespeed" or "maxspeed" => "all agents move at one speed",
        "starttime" or "release" or "delay" or "departure" => "all agents start at time 0",
        "heading" or "startheading" or "goalheading" or "rotationspeed" or "yaw" or "theta" or "orientation" =>
            "turning takes no time",
        "diagonal" or "allowdiagonal" or "connectivity" or "connectedness" or "moves" =>
            $"a grid has 4 moves unless more are asked for ({Mention.Moves})",
        _ => null,
    };

    public static Place Transposed(Place place) => new(place.Y, place.X);

    /// <param name="map">Their map.</param>
    /// <param name="count">How many to take from the top; null for all.</param>
    /// <param name="rules">The rules of the problem.</param>
    public Problem ToProblem(Map map, int? count, Rules rules)
    {
        if (Lines.Count == 0)
            throw File.Fault("the scenario lists no agents");
        var taken = Math.Min(count ?? Lines.Count, Lines.Count);
        if (taken > Limits.Agents)
            throw File.Fault($"there are more than the limit of {Limits.Agents} agents", Lines[Limits.Agents]);
        var agents = new Agent[taken];
        for (var index = 0; index < taken; index++)
            agents[index] = Read(index);
        if (count > Lines.Count)
        {
            throw File.Fault(
                $"{count} agents were asked for, but the scenario ends here, after {Lines.Count}; "
                + $"lower {Mention.AgentCount}",
                Lines[^1]);
        }

        try
        {
            return new(map, agents, rules, new(File.Name, Lines)) { SkippedInput = File.Warnings.All };
        }
        catch (InputException fault) when (FitOnlyTransposed(map, agents))
        {
            throw new InputException(
                $"{fault.Cause}; {Swapped}, so check which of row and column comes first", fault.File, fault.Line);
        }
    }

    private static bool FitOnlyTransposed(Map map, Agent[] agents)
    {
        return map.IsGrid && !AreFree(place => place) && AreFree(Transposed);

        bool AreFree(Func<Place, Place> read) =>
            Array.TrueForAll(agents, agent => map.IsFree(read(agent.Start)) && map.IsFree(read(agent.Goal)));
    }
}
