using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>One load to carry.</summary>
/// <param name="Pickup">The id of the endpoint where it is loaded.</param>
/// <param name="Delivery">The id of the endpoint where it is unloaded.</param>
/// <param name="Release">When it becomes known; no agent sets out for it sooner.</param>
public sealed record DeliveryTask(string Pickup, string Delivery, double Release = 0);

/// <summary>A site and the tasks to do there. Immutable.</summary>
public sealed class DeliveryProblem
{
    /// <summary>Makes a problem. Many tasks may share an endpoint.</summary>
    /// <exception cref="InputException">
    /// A task names a node that is unknown or has the wrong role, or a limit is broken.
    /// </exception>
    public DeliveryProblem(Site site, IEnumerable<DeliveryTask> tasks)
        : this(site, tasks, null)
    {
    }

    internal DeliveryProblem(Site site, IEnumerable<DeliveryTask> tasks, Origin? origin)
    {
        ArgumentNullException.ThrowIfNull(site);
        Site = site;
        Tasks = [.. tasks.Take(DeliveryLimits.Tasks + 1)];
        if (Tasks.Count > DeliveryLimits.Tasks)
            throw new InputException($"there are more than the limit of {DeliveryLimits.Tasks} tasks", origin?.File);
        for (var task = 0; task < Tasks.Count; task++)
        {
            if (FaultOf(Tasks[task]) is { } cause)
                throw Origin.Fault(origin, task, $"task {task}: {cause}");
        }
    }

    /// <summary>Where the agents drive.</summary>
    public Site Site { get; }

    /// <summary>The tasks. A schedule names them by their index.</summary>
    public IReadOnlyList<DeliveryTask> Tasks { get; }

    /// <summary>The site's warnings, and what was skipped in the table of tasks.</summary>
    public IReadOnlyList<string> Warnings => [.. Site.Warnings, .. SkippedInput];

    /// <summary>The warnings of the table's reader.</summary>
    internal IReadOnlyList<string> SkippedInput { get; init; } = [];

    private static string? FaultOf(double release) => release is >= 0 and <= DeliveryLimits.Time
        ? null
        : FormattableString.Invariant($"the release must be 0 to {DeliveryLimits.Time}, not {release}");

    private string? FaultOf(DeliveryTask task) =>
        FaultOf(task.Pickup, "pickup", node => node.Loads)
        ?? FaultOf(task.Delivery, "delivery", node => node.Unloads)
        ?? FaultOf(task.Release);

    private string? FaultOf(string id, string use, Func<SiteNode, bool> serves)
    {
        var index = Site.IndexOf(id);
        if (index < 0)
            return $"the {use} {InputFile.Quote(id)} is not a node of the site";
        var node = Site.Nodes[index];
        if (serves(node))
            return null;
        return $"the {use} {InputFile.Quote(id)} is a {SiteJson.WordOf(node.Role)} node; "
            + $"it needs the role \"{use}\" or \"endpoint\"";
    }
}
