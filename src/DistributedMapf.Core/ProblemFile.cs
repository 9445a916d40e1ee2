using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>Reads maps and problems from files.</summary>
public static class ProblemFile
{
    /// <summary>Reads a map and its agents.</summary>
    /// <param name="mapPath">A MovingAI map.</param>
    /// <param name="agentsPath">A MovingAI scenario.</param>
    /// <param name="count">How many agents to take from the top; null for all.</param>
    /// <param name="rules">The rules of the problem.</param>
    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static Problem Read(string mapPath, string? agentsPath = null, int? count = null, Rules rules = default)
    {
        if (count < 1)
            throw new InputException($"the number of agents (-k) must be at least 1, not {count}");
        var map = ReadMap(mapPath);
        if (agentsPath is null)
            throw new InputException("this map holds no agents; name a scenario file after it", mapPath);
        return MovingAiScenario.Read(InputFile.Read(agentsPath), map, count, rules);
    }

    /// <summary>Reads a map alone.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Map ReadMap(string path) => MovingAiMap.Read(InputFile.Read(path));
}
