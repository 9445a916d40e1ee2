using DistributedMapf.Planning;

namespace DistributedMapf.Viewer.Tests;

public sealed class PlanTests(Chromium browser) : PageTest(browser)
{
    [Fact]
    public async Task Faults_are_listed_by_time_and_can_be_jumped_to()
    {
        SavePlan("cross.json", East, [(2, 0), (2, 1), (2, 2), (2, 3), (3, 3), (2, 3), (2, 4)]);

        var tab = await ViewAsync(Crossing, "");

        Assert.Matches(
            @"^2\s+agents 0 and 1 collide[^|]*\|4\s+agent 1 is at \[3, 3\][^|]*blocked cell$",
            await tab.TextAsync("#faults li"));
        Assert.StartsWith("step 2 of", await tab.TextAsync("#clock"), StringComparison.Ordinal);
        await tab.PressAsync("j");
        Assert.StartsWith("step 4 of", await tab.TextAsync("#clock"), StringComparison.Ordinal);
        Assert.Equal(await tab.ColourOfAgentAsync(1), await tab.ColourAtAsync(3.3, 3));
        Assert.Equal(await tab.ColourAsync("danger"), await tab.ColourAtAsync(2, 2));
        await tab.Page.ClickAsync("#faults li button");
        Assert.StartsWith("step 2 of", await tab.TextAsync("#clock"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("cross.map --plan wild.json")]
    [InlineData("wild.json")]
    public async Task Places_far_off_the_map_are_still_shown(string arguments)
    {
        Place[] path = [new(0, 2), new(-3, int.MaxValue), new("dock"), new(0, 2)];
        PlanFile.Write(new([("0", path[..2]), ("1", path[2..])]), Files["wild.json"]);

        var tab = await ViewAsync(arguments, "#step=0&agent=0");

        Assert.Contains(
            "Drives from [0, 2] to [-3, 2147483647].", await tab.TextAsync("#details"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_continuous_plan_shows_discs_of_their_radius_between_places()
    {
        Files.Write(
            "open.map",
            "type octile\nheight 6\nwidth 7\nmap\n" + string.Concat(Enumerable.Repeat(".......\n", 6)));
        (Place, double)[] slant = [(new(1, 1), 0), (new(5, 4), 5)], down =
            [(new(4, 1), 0), (new(4, 1), 4.5), (new(4, 4), 7.5)];
        PlanFile.Write(Plan.Continuous([("0", slant), ("1", down)], 0.7, AtGoal.Vanish), Files["discs.json"]);

        var tab = await ViewAsync("open.map --plan discs.json", "#time=2.5");

        var agent = await tab.ColourOfAgentAsync(0);
        var floor = await tab.ColourAsync("floor");
        Assert.Equal("time 2.5 of 7.5, 0 of 2 arrived", await tab.TextAsync("#clock"));
        Assert.Equal((agent, floor), (await tab.ColourAtAsync(3, 3.15), await tab.ColourAtAsync(3, 3.25)));
        await tab.ClickAsync(4, 1);
        Assert.Contains("Waits at [4, 1] for 0", await tab.TextAsync("#details"), StringComparison.Ordinal);
        await tab.PressAsync("Escape", "End");
        Assert.Equal(floor, await tab.ColourAtAsync(5.15, 4.15));
    }

    [Fact]
    public async Task A_roadmap_keeps_its_positions()
    {
        var map = Map.Roadmap(
            [("a", new Point(-1.5, 0.25)), ("b", new(1.5, 4.25)), ("c", new(6, 0))],
            [("a", "b"), ("b", "c")]);
        var problem = new Problem(map, [new("0", new("a"), new("b"))], new(Motion: new() { Radius = 0.5 }));
        var plan = Plan.Continuous([("0", [(new("a"), 0), (new("b"), 5)])], 0.5);
        ReportPage.Write(
            problem, new() { Status = SolveStatus.Optimal, Plan = plan, LowerBound = 5 }, "roads", Files["roads.html"]);

        var tab = await OpenAsync("roads.html", "#time=2.5");

        Assert.Equal("c", await tab.HoverAsync(6, 0));
        Assert.Equal(
            (await tab.ColourOfAgentAsync(0), await tab.ColourAsync("card")),
            (await tab.ColourAtAsync(0.4, 2.25), await tab.ColourAtAsync(0.6, 2.25)));
    }

    [Theory]
    [InlineData(6, 4)]
    [InlineData(40, 30)]
    public async Task A_lattice_without_positions_is_laid_out_with_even_edges_and_no_fold(int columns, int rows)
    {
        var cells = (from y in Enumerable.Range(0, rows) from x in Enumerable.Range(0, columns) select (X: x, Y: y))
            .ToList();
        var edges = cells.SelectMany(cell =>
            new[] { (cell.X + 1, cell.Y), (cell.X, cell.Y + 1) }
                .Where(cells.Contains)
                .Select(next => ($"{cell}", $"{next}")));
        ReportPage.Write(
            PlanPage.Of("lattice", Map.Roadmap(cells.Select(cell => $"{cell}"), edges)),
            Files["lattice.html"]);

        var tab = await OpenAsync("lattice.html");

        var xs = await tab.ReadAsync<double[]>("[...viewer.scene.ground.x]");
        var ys = await tab.ReadAsync<double[]>("[...viewer.scene.ground.y]");
        var stretches = from one in Enumerable.Range(0, cells.Count)
                        from other in Enumerable.Range(0, one)
                        select double.Hypot(xs[one] - xs[other], ys[one] - ys[other])
                            / double.Hypot(cells[one].X - cells[other].X, cells[one].Y - cells[other].Y);
        Assert.InRange(stretches.Min(), 0.4, 2);
        Assert.InRange(stretches.Max(), 0.4, 2);
    }

    [Fact]
    public async Task Names_stay_text_wherever_they_appear()
    {
        const string Name = "</script><b class=\"injected\">&amp;/*{{data}}*/", Other = $"{Name}2";
        var problem = new Problem(Map.Roadmap([Name, Other], [(Name, Other)]), [new(Name, new(Name), new(Other))]);
        var plan = new Plan([(Name, [new(Other), new Place(Name)])]);
        ReportPage.Write(
            PlanPage.Of(Name, new(problem.Map), plan, default, problem).With(ValidationSummary.Of(problem, plan)),
            Files["names.html"]);

        var tab = await OpenAsync("names.html", "");

        var at = await tab.ReadAsync<double[]>("[viewer.playback.x[0], viewer.playback.y[0]]");
        Assert.Equal($"robot {Name} · {Other}", await tab.HoverAsync(at[0], at[1]));
        foreach (var part in (string[])["h1", "#faults", "#details"])
            Assert.Contains(Name, await tab.TextAsync(part), StringComparison.Ordinal);
        Assert.Equal(0, await tab.ReadAsync<int>("document.querySelectorAll('.injected').length"));
    }

    [Fact]
    public async Task The_chart_reads_out_the_cost_and_bound_of_each_moment()
    {
        var problem = ProblemFile.Read(Files["cross.map"], Files["cross.scen"]);
        Milestone[] history = [new(TimeSpan.Zero, null, 7), new(TimeSpan.FromSeconds(1), 14, 9)];
        var solved = Planner.Solve(problem, new() { Solver = Solver.Optimal });
        ReportPage.Write(
            problem,
            solved with { History = history, Elapsed = TimeSpan.FromSeconds(2) },
            "cross",
            Files["solve.html"]);

        var tab = await OpenAsync("solve.html");

        Assert.Contains("cost 10 · bound 10", await tab.TextAsync("#search h2"), StringComparison.Ordinal);
        var chart = await (await tab.Page.QuerySelectorAsync("#search svg")).BoundingBoxAsync();
        foreach (var (share, text) in new[] { (0.3m, "no plan · bound 7"), (0.8m, "cost 14 · bound 9") })
        {
            await tab.Page.Mouse.MoveAsync(chart.X + (share * chart.Width), chart.Y + 20);
            Assert.Contains(text, await tab.TextAsync("#search h2"), StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_search_that_found_no_plan_shows_the_starts()
    {
        var problem = ProblemFile.Read(Files["cross.map"], Files["cross.scen"]);
        ReportPage.Write(problem, new() { Status = SolveStatus.Timeout, LowerBound = 9 }, "cross", Files["solve.html"]);

        var tab = await OpenAsync("solve.html", "");

        Assert.Equal("robot 1 · [2, 0]", await tab.HoverAsync(2, 0));
        Assert.Contains("timeout", await tab.TextAsync("#figures"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Ten_thousand_agents_open_and_reach_their_goals()
    {
        var paths = Enumerable.Range(0, 10_000).Select(agent =>
            Enumerable.Range(0, 50).Select(step => ((agent % 100) + step, agent / 100)).ToArray());
        SavePlan("many.json", [.. paths]);

        var tab = await ViewAsync("many.json");
        await tab.PressAsync("End", "p");

        Assert.Equal("step 49 of 49, 10000 of 10000 arrived", await tab.TextAsync("#clock"));
        Assert.Equal("robot 9999 · [148, 99]", await tab.HoverAsync(148, 99));
    }
}
