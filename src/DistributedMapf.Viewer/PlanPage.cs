namespace DistributedMapf.Viewer;

/// <summary>Makes the pages of maps, problems, plans and the results that hold plans.</summary>
internal static class PlanPage
{
    private const string Planned = "As planned";

    public static PageData Of(string title, Map map)
    {
        var noAgents = new AgentRoutes(Names: [], Starts: [0], Points: []);
        return new(title, new PageMap(map), noAgents, [new(Planned, "", [])]) { Headlines = [Headline.Of(map)] };
    }

    /// <summary>The agents stand at their starts: each has a route of one visit.</summary>
    public static PageData Of(string title, Problem problem)
    {
        var count = problem.Agents.Count;
        var names = problem.Agents.Select(agent => agent.Name).ToList();
        var routes = new AgentRoutes(names, Starts: [.. Enumerable.Range(0, count + 1)], Points: problem.Starts)
        {
            Goals = problem.Goals,
            Radius = problem.Rules.Motion?.Radius,
        };
        return new(title, new PageMap(problem.Map), routes, [new(Planned, "", new double[count])])
        {
            Headlines = [new("Robots", Headline.Number(count), "with no plan"), Headline.Of(problem.Map)],
        };
    }

    /// <param name="title">What the page is called.</param>
    /// <param name="ground">What the plan runs on.</param>
    /// <param name="plan">The plan, which may be invalid.</param>
    /// <param name="rules">The rules that it is judged by.</param>
    /// <param name="problem">Its problem, if that is known.</param>
    /// <param name="graph">Its graph, if delays are to be shown: an ADG may count waits as visits.</param>
    public static PageData Of(
        string title,
        PageMap ground,
        Plan plan,
        Rules rules,
        Problem? problem,
        ExecutionGraph? graph = null)
    {
        var (routes, playback) = plan.IsContinuous
            ? ContinuousRoutes(ground, plan)
            : DiscreteRoutes(ground, graph?.Routes ?? RouteSet.Of(plan));
        var radius = rules.Motion?.Radius ?? plan.Radius;
        var goals = problem?.Agents.Count == plan.Names.Count ? problem.Goals : null;
        var lastArrival = $"last arrival at {Headline.Number(plan.Makespan)}";
        var motion = radius is null ? "one move a step" : $"discs of radius {radius:0.###}";
        return new(title, ground, routes with { Goals = goals, Radius = radius, AtGoal = rules.AtGoal }, [playback])
        {
            Headlines =
            [
                new("Robots", Headline.Number(plan.Names.Count), motion),
                new("Total travel time", Headline.Number(plan.Cost), lastArrival),
            ],
        };
    }

    /// <summary>The report of a search. With no plan, it shows the starts, the goals and the bound.</summary>
    public static PageData OfSearch(string title, Problem problem, SolveResult result)
    {
        var scene = result.Plan is { } plan
            ? Of(title, new PageMap(problem.Map), plan, problem.Rules, problem)
            : Of(title, problem);
        return scene.With(result);
    }

    /// <summary>The report of a pipeline that has found a plan.</summary>
    public static PageData OfPipeline(string title, PipelineResult result, Plan plan)
    {
        var problem = result.Problem;
        var graph = result.Graph?.Graph;
        var scene = Of(title, new PageMap(problem.Map), plan, problem.Rules, problem, graph).With(result.Solve);

        // Showing delays takes a simulation, for which nobody wants to wait after an interruption.
        if (graph is not null && result.Execution is { Status: not RunStatus.Cancelled } execution)
        {
            var options = result.Options.Simulation;
            var trace = result.Replan?.Trace;
            var completeRun = execution.Status == RunStatus.Complete ? execution : null;
            scene = scene.WithDelays(graph, options.Delays, options.Seed, completeRun, trace);
        }

        if (result.Simulation is { Seeds: > 0 } simulation)
            scene = scene with { Headlines = [.. scene.Headlines, Headline.Of(simulation)] };
        if (result.Replan is { FixedRoutes.Seeds: > 0 } replan)
            scene = scene with { Headlines = [.. scene.Headlines, Headline.Of(replan)] };
        return scene;
    }

    public static (AgentRoutes, Playback) DiscreteRoutes(PageMap ground, RouteSet routes)
    {
        var pointOfPlace = ground.PointsOf(routes.Places);
        var points = Array.ConvertAll(routes.PlaceOf, place => pointOfPlace[place]);
        var arrivals = routes.TimeOf.Select(step => (double)step);
        return (new(routes.Names, routes.Starts, points), new(Planned, "no delays", arrivals));
    }

    private static (AgentRoutes, Playback) ContinuousRoutes(PageMap ground, Plan plan)
    {
        var builder = new TimedRouteBuilder();
        var pointOfPlace = ground.PointsOf(plan.Places);
        for (var agent = 0; agent < plan.Names.Count; agent++)
        {
            var path = plan.Paths[agent];
            var times = plan.TimesOf(agent);
            builder.Start(pointOfPlace[path[0]]);
            for (var index = 1; index < path.Length; index++)
            {
                if (path[index] != path[index - 1])
                    builder.Move(pointOfPlace[path[index]], times[index - 1], times[index]);
            }
        }

        return (builder.ToRoutes(plan.Names), builder.ToPlayback(Planned));
    }
}
