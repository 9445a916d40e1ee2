namespace DistributedMapf.Benchmarks;

/// <summary>The first agents of a random scenario of the MAPF benchmark.</summary>
/// <param name="Data">The folder that holds <c>maps/</c> and <c>scen/</c>.</param>
/// <param name="Map">The map's name.</param>
/// <param name="Scenario">The scenario's number.</param>
/// <param name="Agents">How many of its agents.</param>
/// <param name="Cost">The optimal cost, where it is known.</param>
internal sealed record Instance(string Data, string Map, int Scenario, int Agents, long? Cost = null)
{
    public string MapFile => Path.Combine(Data, "maps", $"{Map}.map");

    public string ScenarioFile => Path.Combine(Data, "scen", $"{Map}-random-{Scenario}.scen");

    /// <summary>
    /// Reads a table with a header and the tab-separated columns map, scenario and agents. What a fourth column means
    /// is up to the caller; it is empty in a row that has none.
    /// </summary>
    public static IEnumerable<(Instance Instance, string FourthColumn)> ReadTable(string data, string table)
    {
        foreach (var line in File.ReadLines(table).Skip(1))
        {
            var fields = line.Split('\t');
            var scenario = Numbers.Parse<int>(fields[1]);
            var agents = Numbers.Parse<int>(fields[2]);
            yield return (new(data, fields[0], scenario, agents), fields.ElementAtOrDefault(3) ?? "");
        }
    }

    public Problem Read() => ProblemFile.Read(MapFile, ScenarioFile, Agents);

    /// <summary>Stops the benchmark if a plan called optimal has another cost than the known one.</summary>
    public void CheckOptimal(long? found)
    {
        if (found is not null && Cost is not null && found != Cost)
            throw new InvalidOperationException($"{this}: cost {found}, but the optimum is {Cost}");
    }

    public override string ToString() => $"{Map}, scenario {Scenario}, {Agents} agents";
}
