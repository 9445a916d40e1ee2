using DistributedMapf.Space;

namespace DistributedMapf.Delivery;

/// <summary>
/// Plans an agent's turn under standby-based deadlock avoidance, or under its baseline HTE (Yamauchi, Miyashita and
/// Sugawara, AAMAS 2022). A turn is a function of the model and the token alone: what this class keeps between turns
/// is scratch space and caches.
/// <para>
/// Invariant: each route ends on a node that its agent holds for ever, and the floor without those nodes joins them
/// all. So an agent at the end of its route always has a path: it can wait until the others have stopped.
/// Guarantee: every task is delivered. No agent stays on an endpoint, and an open endpoint is entered by an agent that
/// queues for it or, if there is none, by any that needs it.
/// </para>
/// <para>
/// Departures from the paper. An agent plans on as its load or unload begins. One that is bound for a standby node or
/// for parking looks again on the way, and changes its route if there is a path from where it is. Others may pass a
/// reserved standby node until its agent arrives. Beta is at least alpha, which the paper assumes.
/// </para>
/// </summary>
internal sealed class TurnPlanner
{
    private readonly DeliveryModel model;
    private readonly TokenView view;
    private readonly TaskSelection selection;
    private readonly DestinationChoice choice;
    private readonly SafeIntervalSearch search;
    private readonly List<Step> steps = [];

    public TurnPlanner(DeliveryModel model)
    {
        this.model = model;
        view = new(model);
        selection = new(model, view);
        choice = new(model, view);
        search = new(model.Graph.Lanes, view.Distances);
    }

    /// <summary>The holder's turn. The token is not changed.</summary>
    public Turn Plan(Token token, CancellationToken cancellation)
    {
        view.Begin(token, cancellation);
        var before = token.HolderRecord.Assignment;
        var route = token.HolderRecord.Route;
        var start = route.FreePose(token.Now);
        var (assignment, destination) = Decide(token, start.Node);
        if (assignment == before && destination == route.EndNode)
        {
            // An agent on its way to queue for an open endpoint may enter it as soon as it comes within beta.
            var mayEnterSoon = assignment.Stop == Stop.Standby
                && token.IsOpen(model.EndpointOf(assignment.Task, assignment.IsLoaded));
            return KeepRoute(token, wakesAfterStep: mayEnterSoon);
        }

        steps.Clear();
        var isRouteCommitted = route.CountUncommitted(token.Now) == 0;
        if (before.IsOnStandby && isRouteCommitted && route.EndTime < token.Now)
            steps.Add(Step.Wait(route.EndTime, token.Now));
        var facing = assignment.Stop == Stop.Endpoint ? model.Graph.Lanes.FacingAt(destination) : Facing.Any;
        if (!search.TryFind(token.Reservations, token.Holder, start, new(destination, facing), steps, cancellation))
        {
            if (isRouteCommitted)
                throw new InvalidOperationException($"agent {token.Holder} is walled in on node {start.Node}");
            return KeepRoute(token, wakesAfterStep: true);
        }

        var arrival = steps.Count > 0 ? Math.Max(start.Since, steps[^1].End) : start.Since;
        if (assignment.Stop != Stop.Endpoint)
            return new(token.TurnNumber, assignment, [.. steps], Math.Min(arrival, view.WakeTime));
        steps.Add(Handling(assignment, arrival));
        return new(token.TurnNumber, assignment, [.. steps], WakeTime: arrival);
    }

    private (Assignment Assignment, int Destination) Decide(Token token, int position)
    {
        var (stop, task, isLoaded) = token.HolderRecord.Assignment;

        // An agent that was bound for an endpoint has its turn as the load or unload begins, and plans what follows.
        if (stop == Stop.Endpoint)
        {
            task = isLoaded ? TaskIndex.None : task;
            isLoaded = !isLoaded;
        }

        if (task == TaskIndex.None)
            task = selection.Select(position);
        if (task == TaskIndex.None)
            return (Assignment.Idle, model.ParkingNodes[token.Holder]);
        var next = choice.Decide(model.EndpointOf(task, isLoaded), position);
        return (new(next.Stop, task, isLoaded), next.Node);
    }

    private Step Handling(Assignment assignment, long start)
    {
        var durations = model.Options.Durations;
        return assignment.IsLoaded
            ? Step.Unload(assignment.Task, start, start + SiteGraph.Scale.ToTicks(durations.Unload))
            : Step.Load(assignment.Task, start, start + SiteGraph.Scale.ToTicks(durations.Load));
    }

    /// <summary>
    /// Leaves the route as it is, and looks again at the end of the current step or of the whole route.
    /// </summary>
    private Turn KeepRoute(Token token, bool wakesAfterStep)
    {
        var route = token.HolderRecord.Route;
        if (route.EndTime > token.Now)
            view.WakeBy(wakesAfterStep ? route.Steps.First(step => step.End > token.Now).End : route.EndTime);
        return new(token.TurnNumber, token.HolderRecord.Assignment, Steps: null, view.WakeTime);
    }
}
