namespace DistributedMapf.Viewer.Tests;

public sealed class DeliveryTests(Chromium browser) : PageTest(browser)
{
    private const string Yard = "examples/yard.site.json examples/yard.tasks.csv";

    [Fact]
    public async Task An_agent_turns_takes_its_load_and_waits_on_a_standby_node()
    {
        SiteNode[] nodes =
        [
            new("home", 0, 0, NodeRole.Parking),
            new("hub", 0, 2),
            new("in", 2, 2, NodeRole.Pickup, 90),
            new("out", -2, 2, NodeRole.Delivery),
        ];
        ScheduleAction[] actions =
        [
            new(ActionKind.Move, 0, 20) { To = "hub" },
            new(ActionKind.Rotate, 20, 40) { Facing = 90 },
            new(ActionKind.Move, 40, 60) { To = "in" },
            new(ActionKind.Load, 60, 80),
            new(ActionKind.Move, 80, 100) { To = "hub" },
            new(ActionKind.Wait, 100, 120) { Standby = true },
            new(ActionKind.Move, 120, 140) { To = "out" }, new(ActionKind.Unload, 140, 160),
        ];
        DeliveryFile.WriteSite(new(nodes, [("home", "hub"), ("hub", "in"), ("hub", "out")]), Files["site.json"]);
        DeliveryFile.WriteTasks([new("in", "out")], Files["tasks.csv"]);
        DeliveryFile.WriteSchedule(new([new("0", "home", 180, actions)]), Files["schedule.json"]);

        var tab = await ViewAsync("site.json tasks.csv --schedule schedule.json", "#time=10");

        var ink = await tab.ColourAsync("ink");
        var load = await tab.ColourAsync("load");
        Assert.Equal(
            (ink, await tab.ColourOfAgentAsync(0)),
            (await tab.ColourAtAsync(0, 1.8), await tab.ColourAtAsync(0.3, 1.3)));
        await tab.PressAsync("ArrowRight", "ArrowRight");
        Assert.Equal(ink, await tab.ColourAtAsync(0.57, 2.57));
        await tab.PressAsync([.. Enumerable.Repeat("ArrowRight", 8)]);
        Assert.Equal((ink, load), (await tab.ColourAtAsync(0.8, 2), await tab.ColourAtAsync(0.3, 2.3)));
        Assert.NotEqual(await tab.ColourAsync("card"), await tab.ColourAtAsync(0, 3.1));
        await tab.ClickAsync(0, 2);
        Assert.Matches(
            "Waits on standby node hub until time 120.* Carries task 0 to out.",
            await tab.TextAsync("#details"));
        await tab.PressAsync("End");
        Assert.Equal("time 160 of 160, 1 of 1 delivered", await tab.TextAsync("#clock"));
        Assert.Contains("ends away from its parking node", await tab.TextAsync("#faults li"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_example_yard_plays_until_every_task_is_delivered()
    {
        (await Dmapf($"deliver {Yard} --agents 10 -o schedule.json")).Expect(0);

        var tab = await ViewAsync($"{Yard} --schedule schedule.json", "#time=0");

        Assert.Equal(100, await LoadsAtPickupsAsync());
        await tab.PressAsync("End", "h", "h", "n");
        Assert.EndsWith("100 of 100 delivered", await tab.TextAsync("#clock"), StringComparison.Ordinal);
        Assert.Equal(0, await LoadsAtPickupsAsync());
        Assert.EndsWith("Parked.", await tab.TextAsync("#details p"), StringComparison.Ordinal);
        Assert.Contains("standby node", await tab.TextAsync("#legend"), StringComparison.Ordinal);

        Task<int> LoadsAtPickupsAsync() =>
            tab.ReadAsync<int>(
                "viewer.scene.deliveries.stations.reduce((sum, "
                + "{ point }) => sum + viewer.scene.deliveries.waitingAt(point, viewer.state.time), 0)");
    }

    [Fact]
    public async Task A_site_can_be_shown_before_it_has_a_schedule()
    {
        var tab = await ViewAsync("examples/yard.site.json", "");

        await tab.PressAsync("Space", "n", "j");

        Assert.Equal("n5_2", await tab.HoverAsync(5, 2));
    }
}
