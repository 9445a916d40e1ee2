using System.CommandLine;
using System.Diagnostics;
using DistributedMapf.Formats;
using DistributedMapf.Viewer;

namespace DistributedMapf.Cli;

internal sealed class ViewCommand : AnsweringVerb
{
    private const string DefaultOutput = "view.html";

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
        : base(
            "view",
            "Write one HTML file that plays a plan, a graph under delays or a delivery schedule, and shows its faults. "
            + "It works offline.")
    {
        planFile = this.With(new InputFlag("--plan", "PLAN", "The plan to play, valid or not."));
        graphFile = this.With(
            new InputFlag(
                "--graph", "GRAPH", "A graph to play under delays, in the planned order and first come first served."));
        scheduleFile = this.With(
            new InputFlag(
                "--schedule", "SCHEDULE", "A delivery schedule to play; MAP is then the site and AGENTS the tasks."));
        output = this.With(new OutputFlag("--output", "PAGE", $"The file to write (default: {DefaultOutput}).", "-o")
        {
            Files = path => [path ?? DefaultOutput],
        });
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
        var files = new ViewFiles(
            named[0],
            named[1],
            planFile.Text(parsed),
            graphFile.Text(parsed),
            scheduleFile.Text(parsed)).Sorted();
        var path = output.Text(parsed) ?? DefaultOutput;
        if (files.Graph is null)
        {
            parsed.Refuse(
                delayOptions,
                "needs a graph; make one with 'dmapf graph PLAN -o GRAPH', and add --graph GRAPH");
        }

        if (files.IsSite)
            parsed.Refuse(planOptions, "does not apply to a schedule; leave it out");
        else
            parsed.Refuse(durations.All, "does not apply to a plan; leave it out");

        var page = files is { IsSite: true, Map: { } site } ? ShowSite(parsed, files, site) : ShowPlan(parsed, files);
        FileEndings.Check(path, FileEndings.Html);
        ReportPage.Write(page, path);
        return ViewAnswer.Of(page, path);
    }

    private PageData ShowSite(ParseResult parsed, ViewFiles files, string site)
    {
        var problem = files.Agents is null ? null : DeliveryFile.ReadProblem(site, files.Agents);
        var schedule = files.Schedule is null ? null : DeliveryFile.ReadSchedule(files.Schedule);
        var shownSite = problem?.Site ?? DeliveryFile.ReadSite(site);
        Warnings.Say([.. problem?.Warnings ?? shownSite.Warnings, .. schedule?.Warnings ?? []]);
        var page = SchedulePage.Of(files.Title, shownSite, problem?.Tasks ?? [], schedule);
        if (schedule is null)
            return page;
        var validation = problem is null
            ? null
            : ValidationSummary.Of(problem, schedule, durations.Over(schedule.Durations, parsed));
        return page.With(validation);
    }

    private PageData ShowPlan(ParseResult parsed, ViewFiles files)
    {
        var source = files.Map is null ? null : ProblemSource.Read(files.Map, files.Agents);
        var count = input.Count(parsed);
        if (source is null && count is not null)
        {
            throw new InputException(
                "-k takes agents from a scenario; name the map and the scenario too, or leave it out");
        }

        var expectsAgents = source?.AgentCount > 0 || files.Agents is not null || count is not null;
        var withAgents = expectsAgents ? source : null;
        var graph = files.Graph is null ? null : GraphFile.Read(files.Graph);
        var plan = ReadPlan(files.Plan, withAgents, count);
        Warnings.Say([.. source?.Warnings ?? [], .. plan?.Warnings ?? [], .. graph?.Warnings ?? []]);
        if (graph is not null)
            plan = GraphPlan.Of(graph, plan);
        if (plan is null)
        {
            var map = source?.Map ?? throw new UnreachableException("With no plan and no graph, a map was named.");
            return ShowMap(files.Title, map, withAgents, count, input.RulesOr(default, parsed));
        }

        var rules = input.RulesFor(plan, parsed);
        var problem = withAgents?.ForPlanOf(plan.Names.Count, count, rules);

        // Discs are judged where edges cross too, so the problem's warning of those is left out.
        Warnings.Say((plan.IsContinuous ? source?.Warnings : problem?.Warnings) ?? []);
        var pageMap = source is null ? PageMap.Under(plan) : new(source.Map);
        var page = PlanPage.Of(files.Title, pageMap, plan, rules, problem, graph)
            .With(Judge(plan, problem, source?.Map, rules));
        return graph is null ? page : page.WithDelays(graph, delays.Read(parsed), seed.Int(parsed) ?? 0);
    }

    private static Plan? ReadPlan(string? path, ProblemSource? withAgents, int? count)
    {
        if (path is null)
            return null;
        return withAgents is null ? PlanFile.Read(path) : withAgents.ReadPlan(InputFile.Read(path), count);
    }

    private static PageData ShowMap(string title, Map map, ProblemSource? withAgents, int? count, Rules rules)
    {
        if (withAgents is null)
            return PlanPage.Of(title, map);
        var problem = withAgents.ToProblem(count, rules);
        Warnings.Say(problem.Warnings);
        return PlanPage.Of(title, problem);
    }

    /// <summary>Checks a plan against as much as is known of its problem.</summary>
    private static ValidationSummary? Judge(Plan plan, Problem? problem, Map? map, Rules rules)
    {
        if (problem is not null)
            return ValidationSummary.Of(problem, plan);
        return map is null
            ? ValidationSummary.Of(plan, rules)
            : ValidationSummary.Of(map, plan, rules, message => FlagSpelling.Respell(message));
    }
}
