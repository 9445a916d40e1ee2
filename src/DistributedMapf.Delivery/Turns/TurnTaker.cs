namespace DistributedMapf.Delivery;

/// <summary>
/// Plays an agent's turn under standby-based deadlock avoidance, or under its baseline HTE (Yamauchi, Miyashita and
/// Sugawara, AAMAS 2022). A turn is a function of the scene and the token alone: what this class keeps between turns
/// is scratch space and caches.
/// <para>
/// Invariant: each route ends on a node that its agent holds for ever, and the floor without those nodes joins them
/// all. So an agent at rest always has a path: it can wait until the others have stopped.
/// Guarantee: every task is delivered. No agent stays on an endpoint, and an open endpoint is entered by an agent that
/// queues for it or, if there is none, by any that needs it.
/// </para>
/// <para>
/// Departures from the paper. An agent plans on as its load or unload begins. One that is bound for a standby node or
/// for home looks again on the way, and changes its route if there is a path from where it is. Others may pass a
/// reserved standby node until its agent arrives. Beta is at least alpha, which the paper assumes.
/// </para>
/// </summary>
internal sealed class TurnTaker
{
    private readonly Scene scene;
    private readonly Outlook outlook;
    private readonly TaskSelection selection;
    private readonly DestinationChoice choice;
    private readonly PathSearch search;
    private readonly List<Step> steps = [];

    public TurnTaker(Scene scene)
    {
        (this.scene, outlook) = (scene, new(scene));
        (selection, choice, search) = (new(scene, outlook), new(scene, outlook), new(scene, outlook.Distances));
    }

    /// <summary>The bearer's turn. The token is not changed.</summary>
    public Turn Take(Token token, CancellationToken cancellation)
    {
        outlook.Begin(token, cancellation);
        var (before, route) = (token.Agents[token.Bearer].Duty, token.Agents[token.Bearer].Route);
        var committed = route.Committed(token.Now);
        var start = route.From.After(committed) with { Since = Math.Max(token.Now, committed.IsEmpty ? 0 : committed[^1].End) };
        var isAtRest = committed.Length == route.Steps.Length;

        var (task, loaded) = before.Errand != Errand.Endpoint ? (before.Task, before.Loaded) : before.Loaded ? (-1, false) : (before.Task, true);
        if (task < 0)
            task = selection.Select(start.Node);
        var (errand, destination) = task < 0 ? (Errand.Home, scene.Homes[token.Bearer]) : choice.Decide(scene.EndpointOf(task, loaded), start.Node);
        var duty = new Duty(errand, task, loaded);
        if (duty == before && destination == route.Rest)
            return Keep(token, errand == Errand.Queue && token.IsOpen(scene.EndpointOf(task, loaded)));

        steps.Clear();
        if (before.Errand is Errand.Queue or Errand.Refuge && isAtRest && route.End < token.Now)
            steps.Add(new(ActionKind.Wait, 0, route.End, token.Now));
        if (!search.Find(token.Reservations, token.Bearer, start, (destination, errand == Errand.Endpoint ? scene.Layout.FacingAt(destination) : Layout.AnyFacing), steps, cancellation))
            return isAtRest ? throw new InvalidOperationException($"agent {token.Bearer} is walled in on node {start.Node}") : Keep(token, soon: true);

        var arrival = Math.Max(start.Since, steps.Count > 0 ? steps[^1].End : 0);
        if (errand == Errand.Endpoint)
            steps.Add(new(loaded ? ActionKind.Unload : ActionKind.Load, task, arrival, arrival + Ticks.Of(loaded ? scene.Layout.Durations.Unload : scene.Layout.Durations.Load)));
        return new(token.TurnNumber, duty, [.. steps], errand == Errand.Endpoint ? arrival : Math.Min(arrival, outlook.Alarm));
    }

    /// <summary>Leaves the route as it is, and looks again at its end, or if <paramref name="soon"/> at the end of the current step.</summary>
    private Turn Keep(Token token, bool soon)
    {
        var state = token.Agents[token.Bearer];
        if (state.Route.End > token.Now)
            outlook.LookAgainAt(soon ? state.Route.Steps.First(step => step.End > token.Now).End : state.Route.End);
        return new(token.TurnNumber, state.Duty, null, outlook.Alarm);
    }
}
