using System.CommandLine;
using System.Runtime.CompilerServices;
using DistributedMapf.Planning;
using DistributedMapf.Viewer;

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
        report = this.With(
            new OutputFlag(
                "--report", "PAGE", "Write an HTML page that plays the plan, with its cost and bound over time."));
        compute = Under(
            ComputeFlags.Heading,
            () => new ComputeFlags(this, "60 s; none for the optimal and bounded solvers"));
        search = Under(SolveFlags.Heading, () => new SolveFlags(this));
        MoveUnder(SolveFlags.TuningHeading, search.Tuning);
    }

    protected override Answer Run(ParseResult parsed)
    {
        var asked = search.Read(parsed, compute);
        asked.Check();
        var tablePath = statistics.Text(parsed);
        var table = tablePath is null ? null : new StatisticsFile(tablePath);
        var page = report.Text(parsed);
        var reading = new TimedReading(asked.TimeLimit);
        var problem = reading.Read(() => input.Read(parsed, input.Count(parsed), input.RulesOr(default, parsed)));
        if (format.Value(parsed) is PlanFormat form)
            PlanFile.Check(form, problem.Rules.Motion is not null, problem.Map.IsGrid);
        var destination = new Destination(parsed, output, format)
        {
            Sources = input.Files(parsed),
            AfterPlan = WriteStatisticsAndReport,
        };
        destination.CheckPlanName();
        FileEndings.Check(tablePath, FileEndings.Csv);
        FileEndings.Check(page, FileEndings.Html);

        var options = asked with { TimeLimit = compute.TimeLeft(parsed, reading) };
        var limit = FinishingReserve.LimitOf(options);
        if (!compute.OnThreads(parsed))
            return new ClusterRun(parsed, compute, _ => limit).Solve(problem, options, destination);
        return OnThreads(limit, (progress, interrupt) =>
            destination.Write(Planner.Solve(problem, options, progress, interrupt), problem.Agents.Count));

        IEnumerable<string> WriteStatisticsAndReport(SolveResult result)
        {
            table?.Add(input.Files(parsed), problem.Agents.Count, asked, result);
            if (page is not null)
                WriteReport(result, page);
            return new[] { tablePath, page }.OfType<string>();
        }

        // It is a method of its own, so that only a run with a report loads the viewer.
        [MethodImpl(MethodImplOptions.NoInlining)]
        void WriteReport(SolveResult result, string path) =>
            ReportPage.Write(problem, result, input.MapName(parsed), path);
    }
}
