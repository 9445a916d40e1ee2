using System.CommandLine;
using DistributedMapf.Formats;
using DistributedMapf.Planning;

namespace DistributedMapf.Cli;

internal sealed class SolveCommand : AnsweringVerb
{
    private readonly ProblemFlags input;
    private readonly Flag output;
    private readonly Choice format;
    private readonly ComputeFlags compute;
    private readonly SolveFlags search;

    public SolveCommand()
        : base("solve", "Plan collision-free paths with the least sum of costs.")
    {
        input = new(this);
        output = this.With(new Flag("--output", "PLAN", "Write the plan to this file.", "-o"));
        format = this.With(new Choice("--format", typeof(PlanFormat), "The form of that file (default: json)."));
        compute = new(this);
        search = new(this);
    }

    protected override Answer Run(ParseResult parsed)
    {
        var options = search.Read(parsed, compute);
        options.Check();
        var destination = new Destination(parsed, output, format);
        var problem = input.Read(parsed, input.Count(parsed), input.RulesOr(default, parsed));
        if (problem.Rules.Motion is not null && format.Value(parsed) is PlanFormat.Paths)
            throw new InputException(PathsText.NoTimes);
        return compute.OnThreads(parsed)
            ? OnThreads((progress, interrupt) => destination.Deliver(Planner.Solve(problem, options, progress, interrupt), problem.Agents.Count))
            : new ClusterRun(parsed, compute).Solve(problem, options, destination);
    }
}
