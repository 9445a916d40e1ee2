namespace DistributedMapf.Viewer;

/// <summary>Makes the scenes of maps, problems and plans.</summary>
internal static class PlanScene
{
    private const string Planned = "As planned";

    public static Scene Of(string title, Map map) => new(title, new(map), new([], [0], []), [new(Planned, "", [])]) { Figures = [Figure.Of(map)] };

    /// <summary>The agents stand at their starts.</summary>
    public static Scene Of(string title, Problem problem)
    {
        var count = problem.Agents.Count;
        var fleet = new Fleet([.. problem.Agents.Select(agent => agent.Name)], [.. Enumerable.Range(0, count + 1)], problem.Starts) { Goals = problem.Goals, Radius = problem.Rules.Motion?.Radius };
        return new(title, new(problem.Map), fleet, [new(Planned, "", new double[count])]) { Figures = [new("Agents", Figure.Number(count), "with no plan"), Figure.Of(problem.Map)] };
    }

    /// <param name="title">What the page is called.</param>
    /// <param name="ground">What the plan runs on.</param>
    /// <param name="plan">The plan, which may be invalid.</param>
    /// <param name="rules">The rules that it is judged by.</param>
    /// <param name="problem">Its problem, if that is known.</param>
    /// <param name="graph">Its graph, if delays are to be shown: an ADG may count waits as visits.</param>
    public static Scene Of(string title, Ground ground, Plan plan, Rules rules, Problem? problem, ExecutionGraph? graph = null)
    {
        var (fleet, playback) = plan.IsContinuous ? Continuous(ground, plan) : Discrete(ground, graph?.Routes ?? RouteSet.Of(plan));
        var radius = rules.Motion?.Radius ?? plan.Radius;
        var goals = problem?.Agents.Count == plan.Names.Count ? problem.Goals : null;
        return new(title, ground, fleet with { Goals = goals, Radius = radius, AtGoal = rules.AtGoal }, [playback])
        {
            Figures =
            [
                new("Agents", Figure.Number(plan.Names.Count), radius is null ? "in discrete time" : $"discs of radius {radius:0.###}"),
                new("Sum of costs", Figure.Number(plan.Cost), $"makespan {Figure.Number(plan.Makespan)}"),
            ],
        };
    }

    private static (Fleet, Playback) Discrete(Ground ground, RouteSet routes)
    {
        var points = ground.PointsOf(routes.Places);
        return (new(routes.Names, routes.Starts, Array.ConvertAll(routes.PlaceOf, id => points[id])), new(Planned, "no delays", routes.TimeOf.Select(step => (double)step)));
    }

    private static (Fleet, Playback) Continuous(Ground ground, Plan plan)
    {
        var (log, points) = (new RouteLog(), ground.PointsOf(plan.Places));
        for (var agent = 0; agent < plan.Names.Count; agent++)
        {
            var (path, times) = (plan.Paths[agent], plan.TimesOf(agent));
            log.Start(points[path[0]]);
            for (var index = 1; index < path.Length; index++)
            {
                if (path[index] != path[index - 1])
                    log.Move(points[path[index]], times[index - 1], times[index]);
            }
        }

        return (log.ToFleet(plan.Names), log.ToPlayback(Planned));
    }
}
