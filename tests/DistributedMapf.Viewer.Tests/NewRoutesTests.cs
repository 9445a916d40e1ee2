namespace DistributedMapf.Viewer.Tests;

public sealed class NewRoutesTests(Chromium browser) : PageTest(browser)
{
    private const string Run =
        "run examples/warehouse.map examples/warehouse.scen --solver optimal --workers 1 --out out --seeds 1";

    [Fact]
    public async Task The_report_marks_just_the_moves_that_the_plan_does_not_have()
    {
        (await Dmapf(Run)).Expect(0);
        var tab = await OpenAsync("out/report.html");

        Assert.Equal("Fixed order|First come, first served|New routes", await tab.TextAsync("figcaption b"));
        var counts = await tab.ReadAsync<int[]>("""
            {
              const movesOf = ({ points, starts }, agent) =>
                [...points.subarray(starts[agent] + 1, starts[agent + 1])]
                  .map((to, move) => `${points[starts[agent] + move]} ${to}`);
              const { playback, scene } = viewer;
              const unplanned = scene.fleet.names.flatMap((_, agent) =>
                movesOf(playback.scene.fleet, agent).filter((move) => !movesOf(scene.fleet, agent).includes(move)));
              return [unplanned.length, playback.detours.reduce((sum, { run }) => sum + run.length - 1, 0)];
            }
            """);
        Assert.True(counts[0] > 0);
        Assert.Equal(counts[0], counts[1]);

        await tab.PressAsync("1");
        await tab.Page.ClickAsync("#detours button");
        await tab.PressAsync("Escape", "r", "g", "l");
        var end = await tab.ReadAsync<double[]>("""
            {
              const { ground, detours: [{ run }] } = viewer.scene;
              return [ground.x, ground.y].map((axis) => (axis[run.at(-2)] + axis[run.at(-1)]) / 2);
            }
            """);
        Assert.NotEqual(await tab.ColourAtAsync(end[0], end[1]), await tab.ColourAtAsync(end[0], end[1], pane: 2));
    }

    [Fact]
    public async Task Maps_fill_their_panes_in_any_window_and_small_robots_have_their_numbers_beside_them()
    {
        (await Dmapf(Run)).Expect(0);
        var tab = await OpenAsync("out/report.html");
        await tab.PressAsync("Home");

        foreach (var (width, height) in new[] { (1920, 1080), (1440, 900), (1024, 1366), (420, 1400) })
        {
            await tab.Page.SetViewportAsync(new() { Width = width, Height = height });
            await tab.UntilAsync($$"""
                {
                  const { span, scale, width, height } = viewer.camera;
                  const panes = [...document.querySelectorAll('figure')].map((pane) => pane.getBoundingClientRect());
                  return innerWidth === {{width}} && span.x * span.y * scale ** 2 > 0.8 * width * height
                    && panes.every(({ right }) => right <= innerWidth);
                }
                """);
        }

        await tab.Page.SetViewportAsync(new() { Width = 1440, Height = 900 });
        await tab.ReadAsync<int>("""
            {
              const { fillText } = CanvasRenderingContext2D.prototype;
              window.written = new Set();
              CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
                written.add(text);
                fillText.call(this, text, ...rest);
              };
              return 0;
            }
            """);
        await tab.PressAsync("r");
        var named = await tab.ReadAsync<int>("viewer.scene.fleet.names.filter((name) => written.has(name)).length");
        Assert.InRange(named, 30, 40);
    }
}
