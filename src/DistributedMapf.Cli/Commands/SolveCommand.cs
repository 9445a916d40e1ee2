using System.CommandLine;
using DistributedMapf.Planning;

namespace DistributedMapf.Cli;

internal sealed class SolveCommand : AnsweringVerb
{
    private readonly ProblemFlags input;
    private readonly Flag output;
    private readonly Choice format;
    private readonly Flag statistics;
    private readonly Flag report;
    private readonly ComputeFlags compute;
    private readonly SolveFlags search;

    public SolveCommand()
        : base("solve", "Plan collision-free paths with the least sum of costs.")
    {
        input = new(this);
        output = this.With(new OutputFlag("--output", "PLAN", "Write the plan to this file.", "-o"));
        format = this.With(new Choice("--format", typeof(PlanFormat), "The form of that file (default: json)."));
        statistics = this.With(new OutputFlag("--stats", "FILE", "Append a row of figures to this CSV file."));
        report = this.With(new OutputFlag("--report", "PAGE", "Write an HTML page that plays the plan, with its cost and bound over time."));
        compute = new(this);
        search = new(this);
    }

    protected override Answer Run(ParseResult parsed)
    {
        var options = search.Read(parsed, compute);
        options.Check();
        var table = statistics.Text(parsed) is { } path ? new StatisticsFile(path) : null;
        var page = report.Text(parsed);
        var problem = input.Read(parsed, input.Count(parsed), input.RulesOr(default, parsed));
        if (format.Value(parsed) is PlanFormat form)
            PlanFile.Check(form, problem.Rules.Motion is not null, problem.Map.IsGrid);
        var destination = new Destination(parsed, output, format)
        {
            Label = input.Files(parsed),
            AfterPlan = result =>
            {
                table?.Add(input.Files(parsed), problem.Agents.Count, options, result);
                if (page is not null)
                    ReportPage.Write(problem, result, input.MapName(parsed), page);
            },
        };
        return compute.OnThreads(parsed)
            ? OnThreads((progress, interrupt) => destination.Deliver(Planner.Solve(problem, options, progress, interrupt), problem.Agents.Count))
            : new ClusterRun(parsed, compute).Solve(problem, options, destination);
    }
}
