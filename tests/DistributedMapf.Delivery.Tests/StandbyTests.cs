using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

public sealed class StandbyTests
{
    [Fact]
    public void Standby_nodes_are_those_that_brute_force_finds_as_the_graph_changes()
    {
        var found = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new SeededRandom((ulong)seed);
            var site = seed % 2 == 0 ? Sites.Maze(random) : Sites.Irregular(random);
            var finder = new StandbyFinder(new(site, new()));
            for (List<int> held = []; ; found++)
            {
                var nodes = Enumerable.Range(0, site.Nodes.Count);
                var expected = nodes.Where(node => CanHold(site, held, node)).ToList();

                Assert.Equal(expected, nodes.Where(node => finder.Find([.. held])[node]));
                if (expected.Count == 0)
                    break;
                held.Add(expected[random.Next(expected.Count)]);
            }
        }

        Assert.InRange(found, 200, 2000);
    }

    [Fact]
    public void A_ring_of_ninety_thousand_nodes_needs_no_deep_stack()
    {
        const int Count = 90_000;
        var nodes = Enumerable.Range(0, Count).Select(node => new SiteNode($"{node}", node, 0)).Append(new("P", 0, 1, NodeRole.Parking));
        var finder = new StandbyFinder(new(new(nodes, Enumerable.Range(0, Count).Select(node => ($"{node}", $"{(node + 1) % Count}")).Append(("0", "P"))), new()));

        Assert.Equal(Count - 1, finder.Find([]).Count(potential => potential));
        Assert.DoesNotContain(true, finder.Find([Count / 2]));
    }

    [Fact]
    public void A_zone_holds_the_standby_nodes_within_alpha_nearest_first()
    {
        var site = Sites.Draw(
            "A....0",
            "  . . ",
            "  ... ");
        var graph = new SiteGraph(site, new());

        var zones = new StandbyZones(graph, new(graph.Lanes), SiteGraph.Scale.ToTicks(4));

        Assert.Equal(["2,1", "2,2", "3,0"], zones.Of(site.IndexOf("A")).Select(node => site.Nodes[node].Id).Order());
        Assert.Equal(site.IndexOf("2,2"), zones.Of(site.IndexOf("A"))[^1]);
        Assert.False(zones.IsInSomeZone[site.IndexOf("3,2")]);
    }

    [Fact]
    public void Queueing_on_standby_nodes_beats_holding_endpoints()
    {
        var problem = TaskGenerator.Generate(SiteGenerator.Generate(new() { Endpoints = 0, Pickups = 2, Deliveries = 6 }), 100, seed: 1);

        var (sbda, hte) = (problem.Solve(new() { FleetSizes = [10] }), problem.Solve(new() { FleetSizes = [10], Method = DeliveryMethod.Hte }));

        Assert.InRange(sbda.Makespan / hte.Makespan, 0, 0.8);
        Assert.Contains(sbda.Agents.SelectMany(agent => agent.Actions), action => action.Standby);
        Assert.DoesNotContain(hte.Agents.SelectMany(agent => agent.Actions), action => action.Standby);
    }

    /// <summary>Removes the node, and sees whether all that is left can still be reached.</summary>
    private static bool CanHold(Site site, List<int> held, int node)
    {
        var floor = Enumerable.Range(0, site.Nodes.Count).Where(other => !site.Nodes[other].IsStation && !held.Contains(other)).ToHashSet();
        if (!floor.Remove(node) || floor.Count == 0 || site.Neighbours[node].ToArray().Except(held).Count() < 2)
            return false;
        HashSet<int> reached = [];
        for (Stack<int> open = new([floor.First()]); open.TryPop(out var next);)
        {
            if (reached.Add(next) && floor.Contains(next))
                Array.ForEach(site.Neighbours[next].ToArray(), open.Push);
        }

        return reached.Count == site.Nodes.Count;
    }
}
