using System.CommandLine;
using DistributedMapf.Formats;
using DistributedMapf.Generation;

namespace DistributedMapf.Cli;

internal static class GenerateCommands
{
    public static Command Create() => new("generate", "Make maps and scenarios from a seed.") { new MapCommand(), new ScenarioCommand() };

    private abstract class Generator : AnsweringVerb
    {
        private readonly Flag output;
        private readonly Flag seed;

        protected Generator(string name, string description)
            : base(name, description)
        {
            output = this.With(new Flag("--output", "FILE", "The file to write.", "-o") { Required = true });
            seed = this.With(new Flag("--seed", "N", "One seed always gives the same file (default: 0)."));
        }

        protected int Seed(ParseResult parsed) => seed.Int(parsed) ?? 0;

        protected string Write(ParseResult parsed, Action<TextWriter> write)
        {
            var path = output.Text(parsed) ?? "";
            OutputFile.WriteText(path, write);
            return path;
        }
    }

    private sealed class MapCommand : Generator
    {
        private static readonly MapRecipe Usual = new(MapKind.Warehouse, 64, 32);

        private readonly Choice kind;
        private readonly Flag width;
        private readonly Flag height;
        private readonly Flag density;
        private readonly Flag passage;
        private readonly Flag shelfLength;
        private readonly Flag shelfDepth;

        public MapCommand()
            : base("map", "Make a MovingAI map whose free cells are all connected.")
        {
            kind = this.With(new Choice("--kind", typeof(MapKind), $"The layout (default: {Usual.Kind.Word()})."));
            width = this.With(new Flag("--width", "N", $"Its columns (default: {Usual.Width})."));
            height = this.With(new Flag("--height", "N", $"Its rows (default: {Usual.Height})."));
            density = this.With(new Flag("--density", "F", "The share of the floor to block at random (default: 0.2 on a random map, else 0)."));
            passage = this.With(new Flag("--passage", "N", "The width of aisles and corridors (default: 1), or the side of a room (default: 7)."));
            shelfLength = this.With(new Flag("--shelf-length", "N", $"Warehouse: the columns of a block of shelves (default: {Usual.ShelfLength})."));
            shelfDepth = this.With(new Flag("--shelf-depth", "N", $"Warehouse: its rows (default: {Usual.ShelfDepth})."));
        }

        protected override Answer Run(ParseResult parsed)
        {
            var map = MapGenerator.Generate(new((MapKind?)kind.Value(parsed) ?? Usual.Kind, width.Int(parsed) ?? Usual.Width, height.Int(parsed) ?? Usual.Height)
            {
                Seed = Seed(parsed),
                Density = density.Number(parsed),
                Passage = passage.Int(parsed),
                ShelfLength = shelfLength.Int(parsed) ?? Usual.ShelfLength,
                ShelfDepth = shelfDepth.Int(parsed) ?? Usual.ShelfDepth,
            });
            var path = Write(parsed, writer => MovingAiMap.Write(map, writer));
            return new(ExitCode.Done, () => $"wrote {path}: {map.Width} x {map.Height}, {map.PlaceCount:N0} free cells", json =>
            {
                json.WriteNumber("width", map.Width);
                json.WriteNumber("height", map.Height);
                json.WriteNumber("free", map.PlaceCount);
            });
        }
    }

    private sealed class ScenarioCommand : Generator
    {
        private readonly Argument<string> mapFile;
        private readonly Flag count;

        public ScenarioCommand()
            : base("scenario", "Make a MovingAI scenario with distinct starts and distinct goals, all in the map's largest region.")
        {
            mapFile = this.WithArgument("MAP", "A MovingAI map.");
            count = this.With(new Flag("-k", "N", "The number of agents.") { Required = true });
        }

        protected override Answer Run(ParseResult parsed)
        {
            var mapPath = parsed.GetRequiredValue(mapFile);
            var problem = ScenarioGenerator.Generate(ProblemFile.ReadMap(mapPath), count.Int(parsed) ?? 0, Seed(parsed));
            var path = Write(parsed, writer => MovingAiScenario.Write(problem, Path.GetFileName(mapPath), writer));
            return new(ExitCode.Done, () => $"wrote {path}: {problem.Agents.Count:N0} agents", json => json.WriteNumber("agents", problem.Agents.Count));
        }
    }
}
