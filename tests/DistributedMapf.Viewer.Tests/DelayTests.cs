using System.Globalization;

namespace DistributedMapf.Viewer.Tests;

public sealed class DelayTests(Chromium browser) : PageTest(browser)
{
    private const string Example = "examples/warehouse.map examples/warehouse.scen";

    [Fact]
    public async Task A_late_agent_holds_up_the_tpg_and_is_overtaken_in_the_btpg()
    {
        (await Dmapf("graph cross.json -o graph.json --keep-harmful-pairs")).Expect(0);

        // With the usual seed agent 0 is the late one, and is stopped at its start.
        var tab = await ViewAsync($"{Crossing} --graph graph.json --delay-share 0.5 --delay-chance 0.9");

        Assert.Equal("Fixed order|First come, first served", await tab.TextAsync("figcaption b"));
        Assert.Matches(@"^2\s+robot 1 before 0 at \[2, 2\]$", await tab.TextAsync("#switches li"));
        await tab.Page.ClickAsync("#switches button");
        Assert.Matches(
            @"Fixed order: Waits at \[2, 1\] for 0 to pass \[2, 2\]. 0 is stopped by a delay.*"
            + @"\|First come, first served: Drives from \[2, 2\].*1 sooner than planned",
            await tab.TextAsync("#details p"));
        await tab.PressAsync("Escape");
        Assert.Equal(
            ("robot 1 · [2, 1]", "robot 1 · [2, 2]"),
            (await tab.HoverAsync(2, 1), await tab.HoverAsync(2, 2, pane: 1)));
        var ring = 0.42 + await tab.ReadAsync<double>("3.5 / viewer.camera.scale");
        Assert.Equal(await tab.ColourAsync("danger"), await tab.ColourAtAsync(0, 2 - ring));
        await tab.PressAsync("1");
        Assert.Equal("As planned", await tab.TextAsync("figcaption b"));
    }

    [Fact]
    public async Task The_report_of_a_run_and_the_view_of_its_graph_show_the_measured_arrivals()
    {
        // This solver has no time limit, and on one worker it always finds the same plan.
        var run = (await Dmapf($"run {Example} --solver optimal --workers 1 --out out --seed 3 --seeds 1 --json"))
            .Expect(0).Json;
        var simulated = (await Dmapf("simulate out/graph.json --seed 3 --seeds 1 --json")).Expect(0).Json;
        var tpg = simulated.GetProperty("tpg").GetDouble();
        var btpg = simulated.GetProperty("btpg").GetDouble();
        Assert.NotEqual(tpg, btpg);

        await CheckAsync(
            await OpenAsync("out/report.html"),
            run.GetProperty("execute").GetProperty("meanArrival").GetDouble(),
            run.GetProperty("replan").GetProperty("replan").GetDouble());
        var view = await ViewAsync("out/graph.json --seed 3");
        await CheckAsync(view, btpg);
        Assert.Equal(
            simulated.GetProperty("usedPairs").GetDouble(),
            await view.ReadAsync<int>("page.switches.querySelectorAll('li').length"));

        async Task CheckAsync(Tab tab, params double[] others)
        {
            await tab.PressAsync("End");
            Assert.EndsWith("40 of 40 arrived", await tab.TextAsync("#clock"), StringComparison.Ordinal);
            var means = (await tab.TextAsync("figcaption"))
                .Split('|')
                .Select(caption => double.Parse(caption.Split(' ')[^1], CultureInfo.InvariantCulture))
                .ToList();
            Assert.Equal([tpg, .. others], means, (expected, shown) => Math.Abs(expected - shown) < 0.0051);
        }
    }

    [Theory]
    [InlineData("--kind btpg")]
    [InlineData("--kind adg --keep-waits")]
    public async Task Under_delays_nobody_moves_while_stopped_and_every_wait_has_a_cause(string kind)
    {
        (await Dmapf($"solve {Example} --rotations forbid --solver bounded --workers 1 -o plan.json")).Expect(0);
        (await Dmapf($"graph plan.json {kind} -o graph.json")).Expect(0);
        var tab = await ViewAsync("--plan plan.json --graph graph.json --delay-share 0.3");

        var counts = await tab.ReadAsync<int[]>("""
            {
              let [waits, unexplained, runaways] = [0, 0, 0];
              for (const playback of viewer.scene.playbacks.slice(1)) {
                for (let step = 0; step < playback.end; step++) {
                  playback.seek(step);
                  playback.states.forEach((state, agent) => {
                    const wait = waitOf(playback, agent);
                    const { points } = viewer.scene.fleet;
                    const visit = playback.visits[agent];
                    waits += Boolean(wait);
                    unexplained += wait?.agents.length === 0 && points[visit + 1] !== points[visit];
                    runaways += state === State.moving && playback.stoppedUntil(agent, step) !== undefined;
                  });
                }
              }
              return [waits, unexplained, runaways];
            }
            """);

        Assert.True(counts[0] > 50);
        Assert.Equal([0, 0], counts[1..]);
    }
}
