using System.CommandLine;
using DistributedMapf.Execution;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

internal sealed class GraphCommand : AnsweringVerb
{
    private readonly Argument<string> planFile;
    private readonly Flag map;
    private readonly Flag scenario;
    private readonly Flag output;
    private readonly Choice format;
    private readonly Flag explain;
    private readonly GraphFlags graph;
    private readonly DelayFlags delays;
    private readonly ComputeFlags compute;

    public GraphCommand()
        : base("graph", "Turn a plan into an execution graph, which keeps robots safe however late they run.")
    {
        planFile = this.WithArgument(
            "PLAN",
            "A plan: JSON, 'Agent 0:' paths, LaCAM, libMultiRobotPlanning or tracker.");
        map = this.With(
            new InputFlag("--map", "MAP", "The plan's map. Only a tracker plan needs it, as that holds no starts."));
        scenario = this.With(new InputFlag("--scenario", "AGENTS", "Its agents, unless the map's file holds them."));
        output = this.With(new OutputFlag("--output", "GRAPH", "Write the graph to this file.", "-o"));
        format = this.With(
            new Choice(
                "--format",
                typeof(GraphFormat),
                "The form of that file (default: dot if its name ends in .dot or .gv, else json)."));
        explain = this.With(
            new Flag("--explain", "A,B", "For each fixed group of those two agents, show what keeps it fixed."));
        graph = Under(GraphFlags.Heading, () => new GraphFlags(this));
        delays = Under(DelayFlags.Heading, () => new DelayFlags(this));
        compute = Under(ComputeFlags.Heading, () => new ComputeFlags(this));
    }

    protected override Answer Run(ParseResult parsed)
    {
        var options = graph.Read(parsed, compute, delays.Read(parsed));
        options.Check();
        var destination = new Destination(parsed, output, format);
        var reading = new TimedReading(options.TimeLimit);
        var plan = reading.Read(() => ReadPlan(parsed));
        options = options with { TimeLimit = compute.TimeLeft(parsed, reading) };
        var explanation = explain.Text(parsed) is { } agents ? new ExplanationAnswer(agents, plan) : null;
        if (!compute.OnThreads(parsed))
            return new ClusterRun(parsed, compute, _ => options.TimeLimit).Graph(plan, options, Write);
        return OnThreads(options.TimeLimit, (progress, interrupt) =>
            Write(GraphBuilder.Build(plan, options, progress, interrupt), interrupt));

        Answer Write(GraphResult result, CancellationToken interrupt)
        {
            var answer = destination.Write(result);
            if (explanation is null || result.Status == RunStatus.Cancelled)
                return answer;
            return explanation.AddTo(answer, result.Graph, interrupt);
        }
    }

    private Plan ReadPlan(ParseResult parsed)
    {
        var file = InputFile.Read(parsed.GetRequiredValue(planFile));
        if (map.Text(parsed) is null && scenario.Text(parsed) is not null)
            throw new InputException("--scenario needs its map; add --map MAP");
        var source = map.Text(parsed) is { } path ? ProblemSource.Read(path, scenario.Text(parsed)) : null;
        var plan = source?.ReadPlan(file, count: null) ?? PlanFile.Read(file, null);
        Warnings.Say([.. source?.Warnings ?? [], .. plan.Warnings]);
        return plan;
    }
}
