using System.Text.Json;

namespace DistributedMapf.Viewer;

/// <summary>Makes the page of a delivery site and its schedule; deliveries.js reads what it adds.</summary>
internal static class SchedulePage
{
    /// <summary>
    /// The page's code for a wait on a standby node; other actions go by their <see cref="ActionKind"/>.
    /// </summary>
    private const int Standby = 5;

    public static PageData Of(string title, Site site, IReadOnlyList<DeliveryTask> tasks, Schedule? schedule)
    {
        var ground = PageMap.Of(site);
        var agents = schedule?.Agents ?? [];
        var builder = new TimedRouteBuilder();
        foreach (var agent in agents)
        {
            builder.Start(ground.PointOf(new(agent.Start)));
            foreach (var move in agent.Actions.Where(action => action.Kind == ActionKind.Move))
                builder.Move(ground.PointOf(new(move.To ?? "")), move.Start, move.End);
        }

        var routes = builder.ToRoutes([.. agents.Select(agent => agent.Name)]);
        return new(title, ground, routes, [builder.ToPlayback("As scheduled")])
        {
            Headlines = schedule is null ? [HeadlineOf(site)] : [.. HeadlinesOf(schedule), HeadlineOf(site)],
            WriteExtraFields = json => json.WriteObject("deliveries", _ =>
            {
                WriteSite(json, site, tasks);
                json.WriteObjects("agents", agents, agent => WriteActions(json, agent));
            }),
        };
    }

    private static Headline HeadlineOf(Site site)
    {
        var endpoints = site.Nodes.Count(node => node.Loads || node.Unloads);
        var note = $"{endpoints:N0} endpoints, {site.Parking.Length:N0} for parking";
        return new("Nodes", Headline.Number(site.Nodes.Count), note);
    }

    private static Headline[] HeadlinesOf(Schedule schedule)
    {
        var carriers = schedule.Agents.Count(agent => agent.Actions.Any(action => action.Kind == ActionKind.Load));
        return
        [
            new("Agents", Headline.Number(schedule.Agents.Count), $"{carriers:N0} of them carry a load"),
            new("Makespan", Headline.Number(schedule.Makespan), $"{Prose.Count(schedule.Delivered, "task")} delivered"),
        ];
    }

    private static void WriteSite(Utf8JsonWriter json, Site site, IReadOnlyList<DeliveryTask> tasks)
    {
        json.WriteObjects("stations", site.Nodes.Where(node => node.IsStation), node =>
        {
            json.WriteNumber("point", site.IndexOf(node.Id));
            json.WriteString("role", node.Role.Word());
            json.WriteOptional("facing", node.Facing);
        });
        json.WriteColumn("pickups", tasks.Select(task => site.IndexOf(task.Pickup)));
        json.WriteColumn("releases", tasks.Select(task => task.Release));
    }

    private static void WriteActions(Utf8JsonWriter json, AgentSchedule agent)
    {
        // Moves and plain waits already show in the routes.
        var actions = agent.Actions
            .Where(action => action.Kind is not (ActionKind.Move or ActionKind.Wait) || action.Standby)
            .ToList();
        json.WriteNumber("facing", agent.Facing);
        json.WriteColumn("kinds", actions.Select(action => action.Standby ? Standby : (int)action.Kind));
        json.WriteColumn("starts", actions.Select(action => action.Start));
        json.WriteColumn("ends", actions.Select(action => action.End));
        json.WriteColumn(
            "values",
            actions.Select(action => action.Kind == ActionKind.Rotate ? action.Facing : action.Task));
    }
}
