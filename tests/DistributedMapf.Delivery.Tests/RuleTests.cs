using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

/// <summary>Each rule of the method holds at every turn, and is broken at some turn once it is switched off.</summary>
public sealed class RuleTests
{
    private static readonly DeliveryProblem Problem = TaskGenerator.Generate(SiteGenerator.Generate(new() { Seed = 2 }), 80, seed: 1);
    private static readonly DeliveryOptions Options = new() { FleetSizes = [20], Alphas = [4] };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Parked_agents_take_no_task_while_the_site_is_crowded(bool check) => AssertKept(check, Options with { CrowdingCheck = check, DeliveryCheck = false }, (scene, token, turn) =>
        Takes(token, turn) && token.Agents[token.Bearer].Route.End <= token.Now && token.Agents[token.Bearer].Duty.Errand == Errand.Home && Others(token).Any(other => other.Duty.Errand == Errand.Refuge));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_no_standby_nodes_a_task_needs_an_open_pickup(bool check) => AssertKept(check, Options with { PickupCheck = check, DeliveryCheck = false, Alphas = [0] }, (scene, token, turn) =>
        Takes(token, turn) && Others(token).Any(other => other.Route.Rest == scene.Tasks.Pickups[turn.Duty.Task]));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_more_agents_are_bound_for_a_delivery_than_it_has_standby_nodes(bool check) => AssertKept(check, Options with { DeliveryCheck = check }, (scene, token, turn) =>
    {
        if (!Takes(token, turn))
            return false;
        var (delivery, layout) = (scene.Tasks.Deliveries[turn.Duty.Task], scene.Layout);
        var potential = new StandbyFinder(layout).Find([.. Others(token).Select(other => other.Route.Rest).Where(node => !layout.IsStation[node])]);
        return Others(token).Sum(other => Needs(scene, other.Duty).Count(node => node == delivery)) > new StandbyZones(layout, new(layout), new(layout), token.Alpha).Of(delivery).Count(node => potential[node]);
    });

    [Theory]
    [InlineData(DeliveryMethod.Hte)]
    [InlineData(DeliveryMethod.Sbda)]
    public void Under_hte_no_two_agents_need_one_endpoint(DeliveryMethod method) => AssertKept(method == DeliveryMethod.Hte, Options with { Method = method }, (scene, token, turn) =>
        Others(token).SelectMany(other => Needs(scene, other.Duty)).Intersect(Needs(scene, turn.Duty)).Any());

    [Theory]
    [InlineData(8)]
    [InlineData(1000)]
    public void Only_an_agent_within_beta_passes_a_queue(double beta) => AssertKept(beta == 8, Options with { Alphas = [8], Beta = beta, Delta = 1000 }, (scene, token, turn) =>
    {
        if (turn is not { Duty.Errand: Errand.Endpoint, Steps: not null })
            return false;
        var (endpoint, route) = (Needs(scene, turn.Duty).First(), token.Agents[token.Bearer].Route);
        return Others(token).Any(other => other.Duty.Errand == Errand.Queue && Needs(scene, other.Duty).First() == endpoint)
            && new DistanceTables(scene.Layout, new(scene.Layout)).To(endpoint)[route.From.After(route.Committed(token.Now)).Node] > Ticks.Of(8);
    });

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void A_standby_node_is_reserved_only_if_others_pass_it_within_delta(double delta) => AssertKept(delta == 10, Options with { Delta = delta }, (scene, token, turn) =>
        turn is { Duty.Errand: Errand.Queue or Errand.Refuge, Steps: [.., { Kind: ActionKind.Move } last] }
        && Others(token).SelectMany(other => other.Route.Steps).Any(step => step.Kind == ActionKind.Move && step.Target == last.Target && step.End > token.Now + Ticks.Of(10)));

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

    private static bool Takes(Token token, Turn turn) => turn.Duty.Task >= 0 && turn.Duty.Task != token.Agents[token.Bearer].Duty.Task;

    private static IEnumerable<AgentState> Others(Token token) => token.Agents.ToArray().Where((_, agent) => agent != token.Bearer);

    private static IEnumerable<int> Needs(Scene scene, Duty duty) =>
        duty.Task < 0 ? [] : new[] { scene.Tasks.Pickups[duty.Task], scene.Tasks.Deliveries[duty.Task] }.Skip(duty.Loaded ? 1 : 0);

    private static void AssertKept(bool expected, DeliveryOptions options, Func<Scene, Token, Turn, bool> breaks)
    {
        var (scene, broken) = (new Scene(Problem, options), false);
        Sites.Watch(scene, (token, turn) => broken = broken || breaks(scene, token, turn));
        Assert.Equal(expected, !broken);
    }
}
