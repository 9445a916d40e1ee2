using DistributedMapf.Generation;
using DistributedMapf.Space;

namespace DistributedMapf.Delivery.Tests;

/// <summary>Each rule of the method holds at every turn, and is broken at some turn once it is switched off.</summary>
public sealed class RuleTests
{
    private static readonly DeliveryProblem Problem =
        TaskGenerator.Generate(SiteGenerator.Generate(new() { Seed = 2 }), 80, seed: 1);

    private static readonly DeliveryOptions Options = new() { FleetSizes = [20], Alphas = [4] };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Parked_agents_take_no_task_while_the_site_is_crowded(bool check)
    {
        var options = Options with { CrowdingCheck = check, DeliveryCheck = false };

        var isBroken = AtSomeTurn(options, (_, token, turn) =>
        {
            var holder = token.HolderRecord;
            var isParked = holder.Assignment.Stop == Stop.Parking && holder.Route.EndTime <= token.Now;
            var isCrowded = token.Others().Any(other => other.Assignment.Stop == Stop.FreeStandby);
            return TakesNewTask(token, turn) && isParked && isCrowded;
        });

        Assert.Equal(check, !isBroken);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_no_standby_nodes_a_task_needs_an_open_pickup(bool check)
    {
        var options = Options with { PickupCheck = check, DeliveryCheck = false, Alphas = [0] };

        var isBroken = AtSomeTurn(options, (model, token, turn) =>
        {
            if (!TakesNewTask(token, turn))
                return false;
            var pickup = model.Tasks.Pickups[turn.Assignment.Task];
            return token.Others().Any(other => other.Route.EndNode == pickup);
        });

        Assert.Equal(check, !isBroken);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_more_agents_are_bound_for_a_delivery_than_it_has_standby_nodes(bool check)
    {
        var isBroken = AtSomeTurn(Options with { DeliveryCheck = check }, (model, token, turn) =>
        {
            if (!TakesNewTask(token, turn))
                return false;
            var graph = model.Graph;
            var delivery = model.Tasks.Deliveries[turn.Assignment.Task];
            var routeEnds = token.Others().Select(other => other.Route.EndNode);
            var heldFloor = routeEnds.Where(node => !graph.Lanes.IsTerminal[node]);
            var isStandby = new StandbyFinder(graph).Find([.. heldFloor]);
            var zone = new StandbyZones(graph, new(graph.Lanes), token.Alpha).Of(delivery);
            var othersBoundThere = EndpointsAheadOfOthers(model, token).Count(node => node == delivery);
            return othersBoundThere > zone.Count(node => isStandby[node]);
        });

        Assert.Equal(check, !isBroken);
    }

    [Theory]
    [InlineData(DeliveryMethod.Hte)]
    [InlineData(DeliveryMethod.Sbda)]
    public void Under_hte_no_two_agents_need_one_endpoint(DeliveryMethod method)
    {
        var isBroken = AtSomeTurn(Options with { Method = method }, (model, token, turn) =>
        {
            var holderEndpoints = EndpointsAhead(model, turn.Assignment);
            return EndpointsAheadOfOthers(model, token).Any(endpoint => holderEndpoints.Contains(endpoint));
        });

        Assert.Equal(method == DeliveryMethod.Hte, !isBroken);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(1000)]
    public void Only_an_agent_within_beta_passes_a_queue(double beta)
    {
        const double Near = 8;
        var options = Options with { Alphas = [8], Beta = beta, Delta = 1000 };

        var isBroken = AtSomeTurn(options, (model, token, turn) =>
        {
            var setsOutForEndpoint = turn is { Assignment.Stop: Stop.Endpoint, Steps: not null };
            if (!setsOutForEndpoint)
                return false;
            var endpoint = EndpointsAhead(model, turn.Assignment)[0];
            var queueing = token.Others().Where(other => other.Assignment.Stop == Stop.Standby);
            var passesQueue = queueing.Any(other => EndpointsAhead(model, other.Assignment)[0] == endpoint);
            if (!passesQueue)
                return false;
            var start = token.HolderRecord.Route.FreePose(token.Now).Node;
            var distance = new GoalDistances(model.Graph.Lanes).To(endpoint, default)[start];
            return distance > SiteGraph.Scale.ToTicks(Near);
        });

        Assert.Equal(beta == Near, !isBroken);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void A_standby_node_is_reserved_only_if_others_pass_it_within_delta(double delta)
    {
        const double Soon = 10;

        var isBroken = AtSomeTurn(Options with { Delta = delta }, (_, token, turn) =>
        {
            var isForStandby = turn.Assignment.Stop is Stop.Standby or Stop.FreeStandby;
            if (!isForStandby || turn.Steps is not [.., { Kind: ActionKind.Move } arrival])
                return false;
            var stepsOfOthers = token.Others().SelectMany(other => other.Route.Steps);
            var passes = stepsOfOthers.Where(step => step.Kind == ActionKind.Move && step.To == arrival.To);
            return passes.Any(step => step.End > token.Now + SiteGraph.Scale.ToTicks(Soon));
        });

        Assert.Equal(delta == Soon, !isBroken);
    }

    [Fact]
    public void An_agent_takes_the_nearest_pickup_and_there_the_oldest_task()
    {
        var site = Sites.Draw(
            "A......B",
            "   C 0  ");

        var schedule = site.With("AB BC CB BA").Solve(new() { FleetSizes = [1] });

        var loads = schedule.Agents[0].Actions.Where(action => action.Kind == ActionKind.Load);
        Assert.Equal([1, 2, 3, 0], loads.Select(load => load.Task));
    }

    [Fact]
    public void An_agent_sets_out_at_the_release_and_turns_back_on_its_way_home()
    {
        var site = Sites.Draw(
            "0.........A",
            "         B ");
        var problem = new DeliveryProblem(site, [new("A", "B", 100.25), new("A", "B", 365)]);

        var actions = problem.Solve(new() { FleetSizes = [1] }).Agents[0].Actions;

        Assert.Equal(new(ActionKind.Wait, 0, 100.25), actions[0]);
        Assert.Single(actions, action => action.To == "0");
        var loads = actions.Where(action => action.Kind == ActionKind.Load);
        Assert.Equal([200.25, 440.25], loads.Select(load => load.Start));
    }

    private static bool TakesNewTask(Token token, Turn turn) =>
        turn.Assignment.Task >= 0 && turn.Assignment.Task != token.HolderRecord.Assignment.Task;

    /// <summary>The endpoints that an agent has yet to visit for its task, in order.</summary>
    private static int[] EndpointsAhead(DeliveryModel model, Assignment assignment)
    {
        if (assignment.Task < 0)
            return [];
        var pickup = model.Tasks.Pickups[assignment.Task];
        var delivery = model.Tasks.Deliveries[assignment.Task];
        return assignment.IsLoaded ? [delivery] : [pickup, delivery];
    }

    private static IEnumerable<int> EndpointsAheadOfOthers(DeliveryModel model, Token token) =>
        token.Others().SelectMany(other => EndpointsAhead(model, other.Assignment));

    /// <summary>Plays a whole trial, and tells whether the condition held at any of its turns.</summary>
    private static bool AtSomeTurn(DeliveryOptions options, Func<DeliveryModel, Token, Turn, bool> condition)
    {
        var model = new DeliveryModel(Problem, options);
        var hasHeld = false;
        Sites.Watch(model, (token, turn) =>
        {
            if (!hasHeld)
                hasHeld = condition(model, token, turn);
        });
        return hasHeld;
    }
}
