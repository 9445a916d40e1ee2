using System.CommandLine;
using System.Diagnostics;
using DistributedMapf.Formats;
using DistributedMapf.Viewer;

namespace DistributedMapf.Cli;

internal sealed class ViewCommand : AnsweringVerb
{
    private const string UsualOutput = "view.html";

    private readonly Flag planFile;
    private readonly Flag graphFile;
    private readonly Flag scheduleFile;
    private readonly Flag output;
    private readonly ProblemFlags input;
    private readonly DelayFlags delays;
    private readonly Flag seed;
    private readonly DurationFlags durations;
    private readonly Option[] planOptions;
    private readonly Option[] delayOptions;

    public ViewCommand()
        : base("view", "Write one HTML file that plays a plan, a graph under delays or a delivery schedule, and shows its faults. It works offline.")
    {
        planFile = this.With(new InputFlag("--plan", "PLAN", "The plan to play, valid or not."));
        graphFile = this.With(new InputFlag("--graph", "GRAPH", "A graph to play under delays, in the planned order and first come first served."));
        scheduleFile = this.With(new InputFlag("--schedule", "SCHEDULE", "A delivery schedule to play; MAP is then the site and AGENTS the tasks."));
        output = this.With(new OutputFlag("--output", "PAGE", $"The file to write (default: {UsualOutput}).", "-o") { Files = path => [path ?? UsualOutput] });
        var first = Options.Count;
        input = new(this, defaultCount: "as many as the plan has");
        planOptions = [graphFile, .. Options.Skip(first)];
        first = Options.Count;
        delays = new(this);
        seed = this.With(new Flag("--seed", "N", "Which delays the agents meet (default: 0)."));
        delayOptions = [.. Options.Skip(first)];
        durations = new(this, defaults: "what the schedule says");
        Arguments[0].Arity = ArgumentArity.ZeroOrOne;
        Arguments[0].Description = "A map or a site; or a plan or graph, to be shown with no map.";
        Arguments[1].Description = "The agents or tasks. Without them, starts and goals are not checked.";
    }

    protected override Answer Run(ParseResult parsed)
    {
        var named = Arguments.OfType<Argument<string>>().Select(parsed.GetValue).ToList();
        var files = new ViewFiles(named[0], named[1], planFile.Text(parsed), graphFile.Text(parsed), scheduleFile.Text(parsed)).Sorted();
        var path = output.Text(parsed) ?? UsualOutput;
        if (files.Graph is null)
            parsed.Refuse(delayOptions, "needs a graph; make one with 'dmapf graph PLAN -o GRAPH', and add --graph GRAPH");
        parsed.Refuse(files.IsSite ? planOptions : durations.All, $"does not apply to {(files.IsSite ? "a schedule" : "a plan")}; leave it out");

        var scene = files is { IsSite: true, Map: { } site } ? ShowSite(parsed, files, site) : ShowPlan(parsed, files);
        FileEndings.Check(path, FileEndings.Html);
        ReportPage.Write(scene, path);
        return ViewAnswer.Of(scene, path);
    }

    private Scene ShowSite(ParseResult parsed, ViewFiles files, string site)
    {
        var problem = files.Agents is null ? null : DeliveryFile.ReadProblem(site, files.Agents);
        var schedule = files.Schedule is null ? null : DeliveryFile.ReadSchedule(files.Schedule);
        var ground = problem?.Site ?? DeliveryFile.ReadSite(site);
        Warnings.Say([.. problem?.Warnings ?? ground.Warnings, .. schedule?.Warnings ?? []]);
        var scene = ScheduleScene.Of(files.Title, ground, problem?.Tasks ?? [], schedule);
        return schedule is null ? scene : scene.With(problem is null ? null : Findings.Of(problem, schedule, durations.Over(schedule.Durations, parsed)));
    }

    private Scene ShowPlan(ParseResult parsed, ViewFiles files)
    {
        var (source, count) = (files.Map is null ? null : ProblemSource.Read(files.Map, files.Agents), input.Count(parsed));
        if (source is null && count is not null)
            throw new InputException("-k takes agents from a scenario; name the map and the scenario too, or leave it out");
        var withAgents = source?.AgentCount > 0 || files.Agents is not null || count is not null ? source : null;
        var graph = files.Graph is null ? null : GraphFile.Read(files.Graph);
        var plan = files.Plan is null ? null : withAgents?.ReadPlan(InputFile.Read(files.Plan), count) ?? PlanFile.Read(files.Plan);
        Warnings.Say([.. source?.Warnings ?? [], .. plan?.Warnings ?? [], .. graph?.Warnings ?? []]);
        if (graph is not null)
            plan = GraphPlan.Of(graph, plan);
        var rules = plan is null ? input.RulesOr(default, parsed) : input.RulesFor(plan, parsed);
        var problem = plan is null ? withAgents?.ToProblem(count, rules) : withAgents?.ForPlanOf(plan.Names.Count, count, rules);
        Warnings.Say((plan?.IsContinuous == true ? source?.Warnings : problem?.Warnings) ?? []);
        if (plan is null)
            return problem is null ? PlanScene.Of(files.Title, source?.Map ?? throw new UnreachableException()) : PlanScene.Of(files.Title, problem);
        var scene = PlanScene.Of(files.Title, source is null ? Ground.Under(plan) : new(source.Map), plan, rules, problem, graph)
            .With(problem is not null ? Findings.Of(problem, plan) : source is not null ? Findings.Of(source.Map, plan, rules) : Findings.Of(plan, rules));
        return graph is null ? scene : scene.WithDelays(graph, delays.Read(parsed), seed.Int(parsed) ?? 0);
    }
}
