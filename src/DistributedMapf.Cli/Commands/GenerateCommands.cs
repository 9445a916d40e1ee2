using System.CommandLine;
using DistributedMapf.Formats;
using DistributedMapf.Generation;

namespace DistributedMapf.Cli;

internal static class GenerateCommands
{
    public static Command Create() => new("generate", "Make maps, scenarios, sites and tasks from a seed.")
    {
        new MapCommand(),
        new ScenarioCommand(),
        new SiteCommand(),
        new TasksCommand(),
    };

    private abstract class Generator : AnsweringVerb
    {
        private readonly Flag output;
        private readonly Flag seed;

        protected Generator(string name, string description)
            : base(name, description)
        {
            output = this.With(new OutputFlag("--output", "FILE", "The file to write.", "-o") { Required = true });
            seed = this.With(new Flag("--seed", "N", "One seed always gives the same file (default: 0)."));
        }

        protected int Seed(ParseResult parsed) => seed.Int(parsed) ?? 0;

        protected string Output(ParseResult parsed) => output.Text(parsed) ?? "";

        protected string Write(ParseResult parsed, Action<TextWriter> write)
        {
            var path = Output(parsed);
            FileEndings.Check(path, FileEndings.MovingAi);
            OutputFile.WriteText(path, write);
            return path;
        }
    }

    private sealed class MapCommand : Generator
    {
        private static readonly MapRecipe Defaults = new(MapKind.Warehouse, 64, 32);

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
            kind = this.With(new Choice("--kind", typeof(MapKind), $"The layout (default: {Defaults.Kind.Word()})."));
            width = this.With(new Flag("--width", "N", $"Its columns (default: {Defaults.Width})."));
            height = this.With(new Flag("--height", "N", $"Its rows (default: {Defaults.Height})."));
            density = this.With(
                new Flag(
                    "--density",
                    "F",
                    "The share of the floor to block at random (default: 0.2 on a random map, else 0)."));
            passage = this.With(
                new Flag(
                    "--passage",
                    "N",
                    "The width of aisles and corridors (default: 1), or the side of a room (default: 7)."));
            shelfLength = this.With(
                new Flag(
                    "--shelf-length",
                    "N",
                    $"Warehouse: the columns of a block of shelves (default: {Defaults.ShelfLength})."));
            shelfDepth = this.With(
                new Flag("--shelf-depth", "N", $"Warehouse: its rows (default: {Defaults.ShelfDepth})."));
        }

        protected override Answer Run(ParseResult parsed)
        {
            var layout = (MapKind?)kind.Value(parsed) ?? Defaults.Kind;
            var map = MapGenerator.Generate(
                new(layout, width.Int(parsed) ?? Defaults.Width, height.Int(parsed) ?? Defaults.Height)
                {
                    Seed = Seed(parsed),
                    Density = density.Number(parsed),
                    Passage = passage.Int(parsed),
                    ShelfLength = shelfLength.Int(parsed) ?? Defaults.ShelfLength,
                    ShelfDepth = shelfDepth.Int(parsed) ?? Defaults.ShelfDepth,
                });
            var path = Write(parsed, writer => MovingAiMap.Write(map, writer));
            return new(
                ExitCode.Done,
                () => $"wrote {path}: {map.Width} x {map.Height}, {Prose.Count(map.PlaceCount, "free cell")}",
                json =>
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
            : base(
                "scenario",
                "Make a MovingAI scenario with distinct starts and distinct goals, all in the map's largest region.")
        {
            mapFile = this.WithArgument("MAP", "A grid, in any known format.");
            count = this.With(new Flag("-k", "N", "The number of agents.") { Required = true });
        }

        protected override Answer Run(ParseResult parsed)
        {
            var mapPath = parsed.GetRequiredValue(mapFile);
            var problem = ScenarioGenerator.Generate(
                ProblemFile.ReadMap(mapPath), count.Int(parsed) ?? 0, Seed(parsed));
            Warnings.Say(problem.Warnings);
            var path = Write(parsed, writer => MovingAiScenario.Write(problem, Path.GetFileName(mapPath), writer));
            return new(ExitCode.Done, () => $"wrote {path}: {Prose.Count(problem.Agents.Count, "agent")}", json =>
                json.WriteNumber("agents", problem.Agents.Count));
        }
    }

    private sealed class SiteCommand : Generator
    {
        private static readonly SiteRecipe Defaults = new();

        private readonly Flag columns;
        private readonly Flag rows;
        private readonly Flag spacing;
        private readonly Flag loops;
        private readonly Flag endpoints;
        private readonly Flag pickups;
        private readonly Flag deliveries;
        private readonly Flag parking;

        public SiteCommand()
            : base("site", "Make a well-formed, maze-like site for deliver.")
        {
            columns = this.With(
                new Flag("--columns", "N", $"The junctions from west to east (default: {Defaults.Columns})."));
            rows = this.With(new Flag("--rows", "N", $"The junctions from north to south (default: {Defaults.Rows})."));
            spacing = this.With(
                new Flag("--spacing", "N", $"The distance between junctions (default: {Defaults.Spacing})."));
            loops = this.With(
                new Flag(
                    "--loops",
                    "F",
                    $"The share of a perfect maze's walls to open: 0 gives a tree, 1 a full lattice (default: "
                    + $"{Defaults.Loops})."));
            endpoints = this.With(
                new Flag(
                    "--endpoints",
                    "N",
                    $"Endpoints for both loading and unloading (default: {Defaults.Endpoints}, "
                    + $"or 0 with both of the next two)."));
            pickups = this.With(new Flag("--pickups", "N", "Endpoints for loading only (default: 0)."));
            deliveries = this.With(new Flag("--deliveries", "N", "Endpoints for unloading only (default: 0)."));
            parking = this.With(
                new Flag("--parking", "N", $"Parking nodes, one for each agent (default: {Defaults.Parking})."));
        }

        protected override Answer Run(ParseResult parsed)
        {
            var site = SiteGenerator.Generate(new()
            {
                Columns = columns.Int(parsed) ?? Defaults.Columns,
                Rows = rows.Int(parsed) ?? Defaults.Rows,
                Spacing = spacing.Int(parsed) ?? Defaults.Spacing,
                Loops = loops.Number(parsed) ?? Defaults.Loops,
                Endpoints = endpoints.Int(parsed) ?? DefaultEndpoints(parsed),
                Pickups = pickups.Int(parsed) ?? 0,
                Deliveries = deliveries.Int(parsed) ?? 0,
                Parking = parking.Int(parsed) ?? Defaults.Parking,
                Seed = Seed(parsed),
            });
            FileEndings.Check(Output(parsed), FileEndings.Json);
            DeliveryFile.WriteSite(site, Output(parsed));
            return new(
                ExitCode.Done,
                () => $"wrote {Output(parsed)}: {site.Nodes.Count:N0} nodes, {site.Edges.Count:N0} edges",
                json =>
                {
                    json.WriteNumber("nodes", site.Nodes.Count);
                    json.WriteNumber("edges", site.Edges.Count);
                });
        }

        private int DefaultEndpoints(ParseResult parsed)
        {
            var hasBothKinds = pickups.Int(parsed) > 0 && deliveries.Int(parsed) > 0;
            return hasBothKinds ? 0 : Defaults.Endpoints;
        }
    }

    private sealed class TasksCommand : Generator
    {
        private const int DefaultCount = 100;

        private readonly Argument<string> siteFile;
        private readonly Flag count;
        private readonly Flag interval;

        public TasksCommand()
            : base("tasks", "Make a table of tasks, drawn evenly from a site's endpoints.")
        {
            siteFile = this.WithArgument("SITE", "A site, as dmapf-site JSON.");
            count = this.With(new Flag("-k", "N", $"The number of tasks (default: {DefaultCount})."));
            interval = this.With(
                new Flag(
                    "--interval",
                    "T",
                    "The mean time between two releases (default: 0, so that all are known at the start)."));
        }

        protected override Answer Run(ParseResult parsed)
        {
            var site = DeliveryFile.ReadSite(parsed.GetRequiredValue(siteFile));
            Warnings.Say(site.Warnings);
            FileEndings.Check(Output(parsed), FileEndings.Csv);
            var tasks = TaskGenerator.Generate(
                site, count.Int(parsed) ?? DefaultCount, Seed(parsed), interval.Number(parsed) ?? 0).Tasks;
            DeliveryFile.WriteTasks(tasks, Output(parsed));
            return new(ExitCode.Done, () => $"wrote {Output(parsed)}: {Prose.Count(tasks.Count, "task")}", json =>
                json.WriteNumber("tasks", tasks.Count));
        }
    }
}
