using System.CommandLine;
using DistributedMapf.Delivery;

namespace DistributedMapf.Cli;

internal sealed class DeliverCommand : AnsweringVerb
{
    private readonly Argument<string> site;
    private readonly Argument<string> tasks;
    private readonly Flag output;
    private readonly DeliveryFlags delivery;
    private readonly ComputeFlags compute;

    public DeliverCommand()
        : base("deliver", "Schedule pickups and deliveries on a maze-like site, with no collision or deadlock.")
    {
        site = this.WithArgument("SITE", "A site, as dmapf-site JSON.");
        tasks = this.WithArgument(
            "TASKS",
            "A table (CSV or .xlsx) with the columns pickup, delivery and, if tasks come over time, release.");
        output = this.With(new OutputFlag("--output", "SCHEDULE", "Write the schedule to this file.", "-o"));
        delivery = new(this);
        compute = Under(ComputeFlags.Heading, () => new ComputeFlags(this));
    }

    /// <summary>Reads a site and its tasks, and says their warnings.</summary>
    public static DeliveryProblem ReadProblem(string sitePath, string tasksPath)
    {
        var problem = DeliveryFile.ReadProblem(sitePath, tasksPath);
        Warnings.Say(problem.Warnings);
        return problem;
    }

    protected override Answer Run(ParseResult parsed)
    {
        var options = delivery.Read(parsed, compute);
        options.Check();
        var path = output.Text(parsed);
        var reading = new TimedReading(options.TimeLimit);
        var problem = reading.Read(() => ReadProblem(parsed.GetRequiredValue(site), parsed.GetRequiredValue(tasks)));
        options = options with { TimeLimit = compute.TimeLeft(parsed, reading) };
        if (!compute.OnThreads(parsed))
            return new ClusterRun(parsed, compute, _ => options.TimeLimit).Deliver(problem, options, path);
        return OnThreads(options.TimeLimit, (progress, interrupt) =>
            DeliveryAnswer.Of(DeliveryPlanner.Plan(problem, options, progress, interrupt), path));
    }
}
