using DistributedMapf.Generation;
using DistributedMapf.Space;

namespace DistributedMapf.Delivery.Tests;

/// <summary>Each rule of the method holds at every turn, and is broken at some turn once it is switched off.</summary>
public sealed class RuleTests
{
    private static readonly DeliveryProblem Problem = TaskGenerator.Generate(SiteGenerator.Generate(new() { Seed = 2 }), 80, seed: 1);
    private static readonly DeliveryOptions Options = new() { FleetSizes = [20], Alphas = [4] };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Parked_agents_take_no_task_while_the_site_is_crowded(bool check) => AssertKept(check, Options with { CrowdingCheck = check, DeliveryCheck = false }, (model, token, turn) =>
        Takes(token, turn) && token.HolderRecord.Route.EndTime <= token.Now && token.HolderRecord.Assignment.Stop == Stop.Parking && Others(token).Any(other => other.Assignment.Stop == Stop.FreeStandby));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_no_standby_nodes_a_task_needs_an_open_pickup(bool check) => AssertKept(check, Options with { PickupCheck = check, DeliveryCheck = false, Alphas = [0] }, (model, token, turn) =>
        Takes(token, turn) && Others(token).Any(other => other.Route.EndNode == model.Tasks.Pickups[turn.Assignment.Task]));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_more_agents_are_bound_for_a_delivery_than_it_has_standby_nodes(bool check) => AssertKept(check, Options with { DeliveryCheck = check }, (model, token, turn) =>
    {
        if (!Takes(token, turn))
            return false;
        var (delivery, graph) = (model.Tasks.Deliveries[turn.Assignment.Task], model.Graph);
        var potential = new StandbyFinder(graph).Find([.. Others(token).Select(other => other.Route.EndNode).Where(node => !graph.Lanes.IsTerminal[node])]);
        return Others(token).Sum(other => Needs(model, other.Assignment).Count(node => node == delivery)) > new StandbyZones(graph, new(graph.Lanes), token.Alpha).Of(delivery).Count(node => potential[node]);
    });

    [Theory]
    [InlineData(DeliveryMethod.Hte)]
    [InlineData(DeliveryMethod.Sbda)]
    public void Under_hte_no_two_agents_need_one_endpoint(DeliveryMethod method) => AssertKept(method == DeliveryMethod.Hte, Options with { Method = method }, (model, token, turn) =>
        Others(token).SelectMany(other => Needs(model, other.Assignment)).Intersect(Needs(model, turn.Assignment)).Any());

    [Theory]
    [InlineData(8)]
    [InlineData(1000)]
    public void Only_an_agent_within_beta_passes_a_queue(double beta) => AssertKept(beta == 8, Options with { Alphas = [8], Beta = beta, Delta = 1000 }, (model, token, turn) =>
    {
        if (turn is not { Assignment.Stop: Stop.Endpoint, Steps: not null })
            return false;
        var (endpoint, route) = (Needs(model, turn.Assignment).First(), token.HolderRecord.Route);
        return Others(token).Any(other => other.Assignment.Stop == Stop.Standby && Needs(model, other.Assignment).First() == endpoint)
            && new GoalDistances(model.Graph.Lanes).To(endpoint, default)[route.FreePose(token.Now).Node] > SiteGraph.Scale.ToTicks(8);
    });

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void A_standby_node_is_reserved_only_if_others_pass_it_within_delta(double delta) => AssertKept(delta == 10, Options with { Delta = delta }, (model, token, turn) =>
        turn is { Assignment.Stop: Stop.Standby or Stop.FreeStandby, Steps: [.., { Kind: ActionKind.Move } last] }
        && Others(token).SelectMany(other => other.Route.Steps).Any(step => step.Kind == ActionKind.Move && step.To == last.To && step.End > token.Now + SiteGraph.Scale.ToTicks(10)));

    [Fact]
    public void An_agent_takes_the_nearest_pickup_and_there_the_oldest_task()
    {
        var site = Sites.Draw(
            "A......B",
            "   C 0  ");

        var schedule = site.With("AB BC CB BA").Solve(new() { FleetSizes = [1] });

        Assert.Equal([1, 2, 3, 0], schedule.Agents[0].Actions.Where(action => action.Kind == ActionKind.Load).Select(action => action.Task));
    }

    [Fact]
    public void An_agent_sets_out_at_the_release_and_turns_back_on_its_way_home()
    {
        var problem = new DeliveryProblem(Sites.Draw("0.........A", "         B "), [new("A", "B", 100.25), new("A", "B", 365)]);

        var actions = problem.Solve(new() { FleetSizes = [1] }).Agents[0].Actions;

        Assert.Equal(new(ActionKind.Wait, 0, 100.25), actions[0]);
        Assert.Single(actions, action => action.To == "0");
        Assert.Equal([200.25, 440.25], actions.Where(action => action.Kind == ActionKind.Load).Select(action => action.Start));
    }

    private static bool Takes(Token token, Turn turn) => turn.Assignment.Task >= 0 && turn.Assignment.Task != token.HolderRecord.Assignment.Task;

    private static IEnumerable<AgentRecord> Others(Token token) => token.Agents.ToArray().Where((_, agent) => agent != token.Holder);

    private static IEnumerable<int> Needs(DeliveryModel model, Assignment assignment) =>
        assignment.Task < 0 ? [] : new[] { model.Tasks.Pickups[assignment.Task], model.Tasks.Deliveries[assignment.Task] }.Skip(assignment.IsLoaded ? 1 : 0);

    private static void AssertKept(bool expected, DeliveryOptions options, Func<DeliveryModel, Token, Turn, bool> breaks)
    {
        var (model, broken) = (new DeliveryModel(Problem, options), false);
        Sites.Watch(model, (token, turn) => broken = broken || breaks(model, token, turn));
        Assert.Equal(expected, !broken);
    }
}
