using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>The agents of a file, read one at a time, so that a fault below those that are asked for does no harm.</summary>
/// <param name="File">The file.</param>
/// <param name="Lines">The line of each.</param>
/// <param name="Read">Reads the one with that index.</param>
internal sealed record AgentList(InputFile File, IReadOnlyList<int> Lines, Func<int, Agent> Read)
{
    public const string Swapped = "with x and y swapped they would all fit";

    public static string NameOf(int index) => index.ToString(CultureInfo.InvariantCulture);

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
            throw File.Fault($"{count} agents were asked for, but the scenario ends here, after {Lines.Count}; lower -k", Lines[^1]);
        try
        {
            return new(map, agents, rules, new(File.Name, Lines));
        }
        catch (InputException fault) when (!Fit(map, agents, place => place) && Fit(map, agents, Transposed) && map.IsGrid)
        {
            throw new InputException($"{fault.Cause}; {Swapped}, so check which of row and column comes first", fault.File, fault.Line);
        }
    }

    private static bool Fit(Map map, Agent[] agents, Func<Place, Place> turn) => Array.TrueForAll(agents, agent => map.IsFree(turn(agent.Start)) && map.IsFree(turn(agent.Goal)));
}
