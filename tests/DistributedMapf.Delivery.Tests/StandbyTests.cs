using DistributedMapf.Generation;

namespace DistributedMapf.Delivery.Tests;

public sealed class StandbyTests
{
    [Fact]
    public void Standby_nodes_are_those_that_brute_force_finds_as_the_graph_changes()
    {
        var nodesHeld = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new SeededRandom((ulong)seed);
            var site = seed % 2 == 0 ? Sites.Maze(random) : Sites.Irregular(random);
            var finder = new StandbyFinder(new(site, new()));
            var nodes = Enumerable.Range(0, site.Nodes.Count);
            List<int> held = [];
            while (true)
            {
                var expected = nodes.Where(node => CanHold(site, held, node)).ToList();

                Assert.Equal(expected, nodes.Where(node => finder.Find([.. held])[node]));
                if (expected.Count == 0)
                    break;
                held.Add(expected[random.Next(expected.Count)]);
                nodesHeld++;
            }
        }

        Assert.InRange(nodesHeld, 200, 2000);
    }

    [Fact]
    public void A_ring_of_ninety_thousand_nodes_needs_no_deep_stack()
    {
        const int Count = 90_000;
        var ringNodes = Enumerable.Range(0, Count).Select(node => new SiteNode($"{node}", node, 0));
        var ringEdges = Enumerable.Range(0, Count).Select(node => ($"{node}", $"{(node + 1) % Count}"));
        var site = new Site([.. ringNodes, new("P", 0, 1, NodeRole.Parking)], [.. ringEdges, ("0", "P")]);
        var finder = new StandbyFinder(new(site, new()));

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

        var zone = zones.Of(site.IndexOf("A"));
        Assert.Equal(["2,1", "2,2", "3,0"], zone.Select(node => site.Nodes[node].Id).Order());
        Assert.Equal(site.IndexOf("2,2"), zone[^1]);
        Assert.False(zones.IsInSomeZone[site.IndexOf("3,2")]);
    }

    [Fact]
    public void Queueing_on_standby_nodes_beats_holding_endpoints()
    {
        var site = SiteGenerator.Generate(new() { Endpoints = 0, Pickups = 2, Deliveries = 6 });
        var problem = TaskGenerator.Generate(site, 100, seed: 1);

        var sbda = problem.Solve(new() { FleetSizes = [10] });
        var hte = problem.Solve(new() { FleetSizes = [10], Method = DeliveryMethod.Hte });

        Assert.InRange(sbda.Makespan / hte.Makespan, 0, 0.8);
        Assert.Contains(sbda.Agents.SelectMany(agent => agent.Actions), action => action.Standby);
        Assert.DoesNotContain(hte.Agents.SelectMany(agent => agent.Actions), action => action.Standby);
    }

    /// <summary>Removes the node, and sees whether all that is left can still be reached.</summary>
    private static bool CanHold(Site site, List<int> held, int node)
    {
        var nodes = Enumerable.Range(0, site.Nodes.Count);
        var freeFloor = nodes.Where(other => !site.Nodes[other].IsStation).Except(held).ToHashSet();
        var isDeadEnd = site.Neighbours[node].ToArray().Except(held).Count() < 2;
        if (!freeFloor.Contains(node) || isDeadEnd)
            return false;
        freeFloor.Remove(node);
        if (freeFloor.Count == 0)
            return false;

        // Stations and held nodes must be reached too, but no path leads through them.
        HashSet<int> reached = [];
        Stack<int> open = new([freeFloor.First()]);
        while (open.TryPop(out var next))
        {
            var isNew = reached.Add(next);
            if (!isNew || !freeFloor.Contains(next))
                continue;
            foreach (var neighbour in site.Neighbours[next])
                open.Push(neighbour);
        }

        return reached.Count == site.Nodes.Count;
    }
}
