namespace DistributedMapf.Viewer.Tests;

public sealed class ControlTests(Chromium browser) : PageTest(browser)
{
    [Fact]
    public async Task Keys_buttons_and_the_slider_move_the_clock_and_the_agents()
    {
        var tab = await ViewAsync(Crossing);
        var agent = await tab.ColourOfAgentAsync(0);
        var floor = await tab.ColourAsync("floor");
        Assert.Equal(agent, await tab.ColourAtAsync(0, 2.3));
        Assert.Equal(await tab.ColourAsync("wall"), await tab.ColourAtAsync(0, 0));

        await tab.PressAsync("ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft");
        Assert.Equal("step 3 of 5, 0 of 2 arrived", await tab.TextAsync("#clock"));
        Assert.Equal((floor, agent), (await tab.ColourAtAsync(0, 2.3), await tab.ColourAtAsync(3, 2.3)));

        var slider = await (await tab.Page.QuerySelectorAsync("#time")).BoundingBoxAsync();
        await tab.Page.Mouse.ClickAsync(slider.X + (slider.Width * 0.22m), slider.Y + 10);
        Assert.StartsWith("step 1 of", await tab.TextAsync("#clock"), StringComparison.Ordinal);

        await tab.Page.ClickAsync("#forward");
        await tab.PressAsync("]", "]", "]", "[", "Space");
        await tab.UntilAsync("page.clock.textContent === 'step 5 of 5, 2 of 2 arrived'");
        Assert.Equal(("Play", "8 steps/s"), (await tab.TextAsync("#play"), await tab.TextAsync("#speed :checked")));

        await tab.FreezeClockAsync();
        await tab.Page.SelectAsync("#speed", "0.25");
        await tab.Page.ClickAsync("#play");
        Assert.Equal("Pause", await tab.TextAsync("#play"));
        await tab.PressAsync("Space");
        Assert.Equal("Play", await tab.TextAsync("#play"));
    }

    [Fact]
    public async Task The_wheel_zooms_about_the_pointer_and_a_drag_pans()
    {
        var tab = await ViewAsync(Crossing);
        var near = await tab.PixelOfAsync(3, 2);
        var far = await tab.PixelOfAsync(4, 2);

        await tab.Page.Mouse.MoveAsync(near.Left, near.Top);
        await tab.Page.Mouse.WheelAsync(0, -200);
        await tab.UntilAsync("viewer.camera.zoom > 1");
        var zoomed = await tab.PixelOfAsync(3, 2);
        Assert.InRange(zoomed.Left, near.Left - 1, near.Left + 1);
        Assert.True((await tab.PixelOfAsync(4, 2)).Left > far.Left + 20);

        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(near.Left + 50, near.Top + 30, new() { Steps = 3 });
        await tab.Page.Mouse.UpAsync();
        Assert.Equal((zoomed.Left + 50, zoomed.Top + 30), await tab.PixelOfAsync(3, 2));
        Assert.Equal("[3, 2]", await tab.HoverAsync(3, 2));

        await tab.PressAsync("0");
        Assert.Equal(far, await tab.PixelOfAsync(4, 2));
        await tab.PressAsync("+", "-", "d");
        Assert.Equal((far.Left - 80, far.Top), await tab.PixelOfAsync(4, 2));
    }

    [Fact]
    public async Task A_selected_agent_shows_its_route_and_whom_it_waits_for()
    {
        var tab = await ViewAsync(Crossing, "#step=1");
        await tab.PressAsync("r");
        var floor = await tab.ColourAsync("floor");
        Assert.Equal(floor, await tab.ColourAtAsync(2, 3));

        await tab.ClickAsync(2, 1);
        Assert.Equal(
            "From [2, 0] to [2, 4].|Waits at [2, 1] for 0 to pass [2, 2]. Arrives at step 5.",
            await tab.TextAsync("#details p"));
        Assert.NotEqual(floor, await tab.ColourAtAsync(2, 3));

        await tab.Page.ClickAsync("#details button");
        Assert.Contains("Drives from [1, 2] to [2, 2].", await tab.TextAsync("#details"), StringComparison.Ordinal);

        await tab.PressAsync("f", "End");
        Assert.Equal(5, await tab.ReadAsync<double>("viewer.camera.x"));

        await tab.PressAsync("Escape");
        Assert.Equal("", await tab.TextAsync("#details"));
    }

    [Fact]
    public async Task An_agent_is_found_by_name_and_the_address_keeps_the_moment()
    {
        var tab = await ViewAsync(Crossing);

        await tab.PressAsync("/", "1", "Enter", "ArrowRight");
        await tab.UntilAsync("location.hash === '#timing=0&step=1&agent=1'");
        await tab.Page.ReloadAsync();

        Assert.Contains("Waits at [2, 1]", await tab.TextAsync("#details"), StringComparison.Ordinal);
        await tab.PressAsync("?");
        Assert.Contains("Play or pause", await tab.TextAsync("#help[open]"), StringComparison.Ordinal);
        await tab.PressAsync("Enter");
        Assert.Equal("", await tab.TextAsync("#help[open]"));
    }

    [Fact]
    public async Task Heat_maps_count_visits_and_waits()
    {
        var tab = await ViewAsync(Crossing);
        var floor = await tab.ColourAsync("floor");

        await tab.PressAsync("h");
        Assert.Equal(
            ("[2, 2] · 2 visits", "[3, 2] · 1 visit"),
            (await tab.HoverAsync(2, 2), await tab.HoverAsync(3, 2)));
        Assert.Equal(
            3,
            new HashSet<string> { floor, await tab.ColourAtAsync(2, 2), await tab.ColourAtAsync(3, 2) }.Count);

        await tab.Page.ClickAsync("#waiting");
        Assert.Equal("[2, 1] · 1 step of waiting", await tab.HoverAsync(2, 1));
        Assert.NotEqual(floor, await tab.ColourAtAsync(2, 1));
        Assert.Equal(floor, await tab.ColourAtAsync(2, 2));
    }
}
