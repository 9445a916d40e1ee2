using System.CommandLine;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

internal sealed class ConvertCommand : AnsweringVerb
{
    private readonly Argument<string> input;
    private readonly Argument<string> agents;
    private readonly Flag count;
    private readonly Flag planFile;
    private readonly Choice target;
    private readonly Flag output;
    private readonly Flag scenario;

    public ConvertCommand()
        : base("convert", "Write a plan, or a map and its agents, in another tool's format.")
    {
        input = this.WithArgument("INPUT", "A map or a plan, in any known format.");
        agents = this.WithArgument("AGENTS", "The map's agents, unless its file holds them.", optional: true);
        count = this.With(new Flag("-k", "N", "Take the first N agents (default: all, or as many as the plan has)."));
        planFile = this.With(
            new InputFlag(
                "--plan",
                "PLAN",
                "Convert this plan for that map and those agents. A tracker plan can be read only so."));
        target = this.With(
            new Choice(
                "--to",
                typeof(Form),
                "What to write: a map as movingai or libmrp, a plan as any but movingai (default: "
                + "by the ending of the output's name)."));
        output = this.With(new OutputFlag("--output", "FILE", "The file to write.", "-o") { Required = true });
        scenario = this.With(
            new OutputFlag(
                "--scenario",
                "FILE",
                "For movingai: where the agents go (default: the output's name, ending in .scen)."));
    }

    private enum Form
    {
        MovingAi,
        LibMrp,
        Json,
        Paths,
        Lacam,
        Tracker,
    }

    protected override Answer Run(ParseResult parsed)
    {
        var path = output.Text(parsed) ?? "";
        var form = (Form?)target.Value(parsed) ?? FormOf(path);
        var first = InputFile.Read(parsed.GetRequiredValue(input));
        var agentsPath = parsed.GetValue(agents);
        var planPath = planFile.Text(parsed);
        if (scenario.Text(parsed) is not null && form != Form.MovingAi)
            throw new InputException("--scenario goes with --to movingai only; leave it out");
        if (planPath is null && agentsPath is null && PlanFile.Recognises(first))
        {
            if (count.Text(parsed) is not null)
            {
                throw new InputException(
                    "-k takes agents from a scenario, and a plan is converted whole; leave it out");
            }

            return WritePlan(PlanFile.Read(first, null), form, path, new());
        }

        var source = new ProblemSource(first, agentsPath is null ? null : InputFile.Read(agentsPath));
        if (planPath is not null)
        {
            var plan = source.ReadPlan(InputFile.Read(planPath), count.Int(parsed));
            Warnings.Say(source.Warnings);
            return WritePlan(plan, form, path, new(first.Name, agentsPath));
        }

        // The problem is read as if agents vanish, so that shared goals are not refused: a conversion sets no rules.
        var isMapAlone = source.AgentCount == 0 && agentsPath is null && count.Text(parsed) is null;
        var problem = isMapAlone ? null : source.ToProblem(count.Int(parsed), new(AtGoal.Vanish));
        Warnings.Say(source.Warnings);
        var files = WriteProblem(source.Map, problem, form, path, scenario.Text(parsed));
        FileEndings.Check(path, form == Form.LibMrp ? FileEndings.Yaml : FileEndings.MovingAi);
        var agentCount = problem?.Agents.Count ?? 0;
        return Written(
            files,
            form,
            $"{Prose.Count(source.Map.PlaceCount, "place")}, {Prose.Count(agentCount, "agent")}",
            agentCount,
            cost: null);
    }

    private static Form FormOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".map" or ".scen" => Form.MovingAi,
        ".yaml" or ".yml" => Form.LibMrp,
        ".json" => Form.Json,
        ".paths" => Form.Paths,
        ".csv" => Form.Tracker,
        _ => throw new InputException("this name does not tell the format; choose one with --to", path),
    };

    private static Answer WritePlan(Plan plan, Form form, string path, PlanSources sources)
    {
        if (form == Form.MovingAi)
        {
            throw new InputException(
                "the movingai format holds maps and scenarios, not plans; choose json, paths, lacam, "
                + "libmrp or tracker");
        }

        var format = Enum.Parse<PlanFormat>(form.ToString());
        Warnings.Say(plan.Warnings);
        PlanFile.Write(plan, path, format, sources);
        FileEndings.Check(path, FileEndings.ContentOf(format));
        if (plan.AtGoal == AtGoal.Vanish && form != Form.Json)
        {
            Warnings.Say(
                "this format cannot say that agents vanish at their goals; use the file with --at-goal vanish");
        }

        return Written(
            [path],
            form,
            $"{Prose.Count(plan.Names.Count, "agent")}, cost {Prose.Figure(plan.Cost)}",
            plan.Names.Count,
            plan.Cost);
    }

    private static string[] WriteProblem(Map map, Problem? problem, Form form, string path, string? scenarioPath)
    {
        if (form == Form.LibMrp)
        {
            OutputFile.WriteText(path, writer => LibMrpProblem.Write(map, problem?.Agents ?? [], writer));
            return [path];
        }

        if (form != Form.MovingAi)
        {
            throw new InputException(
                $"the {NameOf(form)} format holds plans; give one with --plan, or write the map as movingai or libmrp");
        }

        var namesScenario = scenarioPath is null
            && Path.GetExtension(path).Equals(".scen", StringComparison.OrdinalIgnoreCase);
        var mapPath = namesScenario ? Path.ChangeExtension(path, ".map") : path;
        var agentsPath = namesScenario ? path : scenarioPath ?? Path.ChangeExtension(path, ".scen");
        if (problem is null && (namesScenario || scenarioPath is not null))
            throw new InputException("there are no agents to write; name a scenario after the map");

        // Of the two files, the user may have named only one.
        var unnamed = namesScenario ? mapPath : agentsPath;
        if (problem is not null && scenarioPath is null && File.Exists(unnamed))
        {
            throw new InputException(
                "this would be replaced too; if it may be, name both files, with -o MAP --scenario FILE",
                unnamed);
        }

        OutputFile.WriteText(mapPath, writer => MovingAiMap.Write(map, writer));
        if (problem is null)
            return [mapPath];
        OutputFile.WriteText(agentsPath, writer => MovingAiScenario.Write(problem, Path.GetFileName(mapPath), writer));
        return [mapPath, agentsPath];
    }

    private static string NameOf(Form form) => form.ToString().ToLowerInvariant();

    private static Answer Written(string[] files, Form form, string summary, int agentCount, double? cost)
    {
        return new(ExitCode.Done, () => $"wrote {string.Join(" and ", files)}: {summary}", json =>
        {
            json.WriteString("format", NameOf(form));
            json.WriteTexts("files", files);
            json.WriteNumber("agents", agentCount);
            json.WriteOptional("cost", cost);
        });
    }
}
