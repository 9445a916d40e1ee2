using System.Globalization;

namespace DistributedMapf.Benchmarks.Planning;

/// <summary>The first agents of a random scenario of the MAPF benchmark, in a data folder with <c>maps/</c> and <c>scen/</c>.</summary>
/// <param name="Data">The data folder.</param>
/// <param name="Map">The map's name.</param>
/// <param name="Scenario">The scenario's number.</param>
/// <param name="Agents">How many of its agents.</param>
/// <param name="Cost">The optimal cost, where it is known.</param>
internal sealed record Instance(string Data, string Map, int Scenario, int Agents, long? Cost = null)
{
    public string MapFile => Path.Combine(Data, "maps", $"{Map}.map");

    public string ScenarioFile => Path.Combine(Data, "scen", $"{Map}-random-{Scenario}.scen");

    public string AgentsText => Agents.ToString(CultureInfo.InvariantCulture);

    /// <summary>Reads a table with a header and the tab-separated columns map, scenario, agents and, if known, cost.</summary>
    public static Instance[] ReadList(string data, string list) =>
    [
        .. from fields in File.ReadLines(list).Skip(1).Select(line => line.Split('\t'))
           select new Instance(data, fields[0], int.Parse(fields[1], CultureInfo.InvariantCulture), int.Parse(fields[2], CultureInfo.InvariantCulture), long.TryParse(fields.ElementAtOrDefault(3), out var cost) ? cost : null),
    ];

    public Problem Read() => ProblemFile.Read(MapFile, ScenarioFile, Agents);

    /// <summary>Stops the benchmark if a plan called optimal has another cost than the known one.</summary>
    public void CheckOptimal(long? found)
    {
        if (found is not null && Cost is not null && found != Cost)
            throw new InvalidOperationException($"{this}: cost {found}, but the optimum is {Cost}");
    }

    public override string ToString() => $"{Map}, scenario {Scenario}, {Agents} agents";
}
