using System.CommandLine;
using DistributedMapf.Contracts;

namespace DistributedMapf.Cli;

internal sealed class RunCommand : AnsweringVerb
{
    private readonly ProblemFlags input;
    private readonly Flag folder;
    private readonly ComputeFlags compute;
    private readonly SolveFlags search;
    private readonly GraphFlags graph;
    private readonly SimulationFlags simulation;

    public RunCommand()
        : base("run", "Plan, build the BTPG, and execute it on agent grains under delays. Starts one embedded silo unless told where to run.")
    {
        input = new(this, defaultRotations: "forbid");
        folder = this.With(new OutputFlag("--out", "DIR", "The folder for plan.json, graph.json and report.html.") { Files = path => path is null ? [] : PipelineAnswer.FilesIn(path) });
        compute = new(this);
        search = new(this);
        graph = new(this);
        simulation = new(this);
    }

    protected override Answer Run(ParseResult parsed)
    {
        var target = folder.Text(parsed);
        if (target is null && !compute.Detach(parsed))
            throw new InputException("name a folder for the results with --out DIR");
        var rules = input.RulesOr(new(Rotations: Rotations.Forbid), parsed);
        if (rules.Rotations != Rotations.Forbid)
            throw new InputException("robots that run late cannot step in a ring at once, so run always forbids rotations; use solve to allow them");

        var delays = simulation.Read(parsed, compute);
        var options = new PipelineOptions
        {
            TimeLimit = compute.TimeLimit(parsed),
            Solve = search.Read(parsed, compute),
            Graph = graph.Read(parsed, compute, delays.Delays),
            Simulation = delays,
        };
        var problem = input.Read(parsed, input.Count(parsed), rules);
        new PipelineRequest(problem, options).Check();
        return new ClusterRun(parsed, compute).Pipeline(problem, options, target, input.MapName(parsed));
    }
}
