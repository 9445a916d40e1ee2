using DistributedMapf.Formats;
using DistributedMapf.Generation;

namespace DistributedMapf.Cli.Tests;

public sealed class GenerateTests : CommandTest
{
    [Fact]
    [Trait("Needs", "Processes")]
    public async Task The_commands_in_the_examples_readme_remake_the_example()
    {
        var commands = File.ReadAllLines(Repository.PathOf("examples/README.md"))
            .Where(line => line.StartsWith("dmapf generate", StringComparison.Ordinal));
        foreach (var command in commands)
            (await Dmapf(command["dmapf ".Length..])).Expect(0);

        Assert.All(
            ["examples/warehouse.map", "examples/warehouse.scen", "examples/yard.site.json", "examples/yard.tasks.csv"],
            file => Assert.Equal(File.ReadAllText(Repository.PathOf(file)), File.ReadAllText(Files[file])));
    }

    [Fact]
    public void Every_map_is_connected_whatever_its_kind_and_size()
    {
        var random = new SeededRandom(1);
        for (var seed = 0; seed < 300; seed++)
        {
            var recipe = new MapRecipe((MapKind)(seed % 5), 20 + random.Next(20), 9 + random.Next(20))
            {
                Seed = seed,
                Passage = 1 + random.Next(3),
                Density = random.Next(3) * 0.2,
            };
            var map = MapGenerator.Generate(recipe);

            HashSet<Place> reached = [];
            for (Stack<Place> open = new([map.PlaceOf(0)]); open.TryPop(out var at);)
            {
                if (map.IsFree(at) && reached.Add(at))
                {
                    Array.ForEach<Place>(
                        [new(at.X + 1, at.Y), new(at.X - 1, at.Y), new(at.X, at.Y + 1), new(at.X, at.Y - 1)],
                        open.Push);
                }
            }

            Assert.Equal((recipe.Width, recipe.Height, map.PlaceCount), (map.Width, map.Height, reached.Count));
        }
    }

    [Fact]
    public void A_maze_reaches_every_junction_and_has_no_loop()
    {
        var maze = MapGenerator.Generate(new(MapKind.Maze, 21, 11) { Seed = 4 });

        Assert.Equal((2 * 11 * 6) - 1, maze.PlaceCount);
        Assert.Equal(2 * (maze.PlaceCount - 1), maze.Successors.Offsets[^1]);
    }

    [Theory]
    [InlineData(nameof(MapKind.Random))]
    [InlineData(nameof(MapKind.Maze))]
    [InlineData(nameof(MapKind.Rooms))]
    public void The_seed_alone_decides_a_map(string kind)
    {
        Assert.Equal(Drawn(1), Drawn(1));
        Assert.NotEqual(Drawn(1), Drawn(2));

        string Drawn(int seed)
        {
            using var text = new StringWriter();
            MovingAiMap.Write(MapGenerator.Generate(new(Enum.Parse<MapKind>(kind), 31, 17) { Seed = seed }), text);
            return text.ToString();
        }
    }

    [Fact]
    public void A_scenario_keeps_to_the_largest_region_and_grows_at_its_end()
    {
        var map = Map.Grid(6, 1, [true, false, true, true, true, true]);

        var agents = ScenarioGenerator.Generate(map, 4, seed: 7).Agents;

        Assert.All(agents, agent => Assert.True(agent.Start.X > 1 && agent.Goal.X > 1));
        Assert.Equal(agents.Take(2), ScenarioGenerator.Generate(map, 2, seed: 7).Agents);
    }
}
