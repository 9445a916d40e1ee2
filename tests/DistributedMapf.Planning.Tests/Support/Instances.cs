using System.Globalization;

namespace DistributedMapf.Planning.Tests.Support;

/// <summary>Problems for tests: drawn as text, or random from a seed.</summary>
internal static class Instances
{
    /// <summary>Rows are separated by slashes; each task is start x, start y, goal x, goal y.</summary>
    public static Problem Grid(string rows, Rules rules, params (int X, int Y, int GoalX, int GoalY)[] tasks)
    {
        var lines = rows.Split('/');
        var map = Map.Grid(lines[0].Length, lines.Length, [.. string.Concat(lines).Select(cell => cell == '.')]);
        var agents = tasks.Select((task, index) =>
            new Agent(Name(index), new(task.X, task.Y), new(task.GoalX, task.GoalY)));
        return new(map, agents, rules);
    }

    public static Problem Grid(string rows, params (int, int, int, int)[] tasks) => Grid(rows, default(Rules), tasks);

    public static string Open(int width, int height) =>
        string.Join('/', Enumerable.Repeat(new string('.', width), height));

    /// <summary>
    /// Small enough for brute force: a crowded grid, a sparser one, or a roadmap of chains with some one-way edges.
    /// </summary>
    public static Problem Small(int seed)
    {
        var random = new Random(seed);
        var rules = new Rules(
            random.Next(4) == 0 ? AtGoal.Vanish : AtGoal.Stay,
            random.Next(3) == 0 ? Rotations.Forbid : Rotations.Allow);
        return random.Next(4) switch
        {
            0 =>
                WithAgents(
                    RandomGrid(random, random.Next(2, 4), random.Next(2, 4), 0.1), random, random.Next(3, 5), rules),
            1 => WithAgents(RandomGrid(random, random.Next(3, 6), random.Next(2, 5), 0.25), random, 3, rules),
            2 =>
                WithAgents(
                    RandomGrid(random, random.Next(4, 9), random.Next(4, 9), random.NextDouble() * 0.35),
                    random,
                    2,
                    rules),
            _ => WithAgents(RandomRoadmap(random, random.Next(5, 15)), random, random.Next(2, 4), rules),
        };
    }

    public static Problem Crowd(int seed, int side, double blocked, int agents, Rules rules = default)
    {
        var random = new Random(seed);
        return WithAgents(RandomGrid(random, side, side, blocked), random, agents, rules);
    }

    public static Map RandomGrid(Random random, int width, int height, double blocked)
    {
        var free = Enumerable.Range(0, width * height).Select(_ => random.NextDouble() >= blocked).ToArray();
        free[0] = true;
        free[1] = true;
        return Map.Grid(width, height, free);
    }

    public static Map RandomRoadmap(Random random, int vertices)
    {
        List<(string, string)> edges = [];
        for (var vertex = 1; vertex < vertices; vertex++)
            Join(vertex, random.Next(4) == 0 ? random.Next(vertex) : vertex - 1, oneWay: random.Next(12) == 0);
        for (var extra = random.Next(4); extra > 0; extra--)
            Join(random.Next(vertices), random.Next(vertices), oneWay: random.Next(2) == 0);
        return Map.Roadmap(Enumerable.Range(0, vertices).Select(Name), edges);

        void Join(int from, int to, bool oneWay)
        {
            edges.Add((Name(from), Name(to)));
            if (!oneWay)
                edges.Add((Name(to), Name(from)));
        }
    }

    /// <summary>Places agents in the largest connected part, so that most of the problems have a plan.</summary>
    public static Problem WithAgents(Map map, Random random, int count, Rules rules)
    {
        var starts = LargestPart(map);
        var goals = starts.ToArray();
        random.Shuffle(starts);
        random.Shuffle(goals);
        if (rules.AtGoal == AtGoal.Vanish && random.Next(3) == 0)
            goals[1] = goals[0];
        var agents = Enumerable.Range(0, Math.Min(count, starts.Length))
            .Select(agent => new Agent(Name(agent), map.PlaceOf(starts[agent]), map.PlaceOf(goals[agent])));
        return new(map, agents, rules);
    }

    private static int[] LargestPart(Map map)
    {
        HashSet<int> seen = [];
        List<int> largest = [];
        for (var seed = 0; seed < map.PlaceCount; seed++)
        {
            List<int> part = seen.Add(seed) ? [seed] : [];
            for (var index = 0; index < part.Count; index++)
                part.AddRange(map.Neighbours[part[index]].ToArray().Where(seen.Add));
            largest = part.Count > largest.Count ? part : largest;
        }

        return [.. largest];
    }

    private static string Name(int index) => index.ToString(CultureInfo.InvariantCulture);
}
