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
        tasks = this.WithArgument("TASKS", "A table with the columns pickup, delivery and, if tasks come over time, release.");
        output = this.With(new OutputFlag("--output", "SCHEDULE", "Write the schedule to this file.", "-o"));
        delivery = new(this);
        compute = new(this);
    }

    protected override Answer Run(ParseResult parsed)
    {
        var options = delivery.Read(parsed, compute);
        options.Check();
        var path = output.Text(parsed);
        var problem = DeliveryFile.ReadProblem(parsed.GetRequiredValue(site), parsed.GetRequiredValue(tasks));
        return compute.OnThreads(parsed)
            ? OnThreads((progress, interrupt) => DeliveryAnswer.Of(DeliveryPlanner.Plan(problem, options, progress, interrupt), path))
            : new ClusterRun(parsed, compute).Deliver(problem, options, path);
    }
}
