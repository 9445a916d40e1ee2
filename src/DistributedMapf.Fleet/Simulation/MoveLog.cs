using DistributedMapf.Fleet.Routes;

namespace DistributedMapf.Fleet.Simulation;

/// <summary>The routes that robots have driven, with the step of each move.</summary>
internal sealed class MoveLog(TimedRoute[] planned)
{
    private readonly List<int>[] places = Array.ConvertAll(planned, route => new List<int> { route.Places[0] });
    private readonly List<long>[] steps = Array.ConvertAll(planned, _ => new List<long> { 0 });

    /// <summary>The plan that has each robot where such routes do, at each step; null if it is too long.</summary>
    public static Plan? ToPlan(TimedRoute[] driven, IReadOnlyList<string> names, Map map)
    {
        if (driven.Max(Length) > Limits.PathSteps || driven.Sum(Length) > Limits.TraceSteps)
            return null;

        var table = new PlaceTable();
        return new([.. names], Array.ConvertAll(driven, PathOf), table, AtGoal.Stay);

        static long Length(TimedRoute route) => route.Enters[^1] + 1;

        int[] PathOf(TimedRoute route)
        {
            var path = new int[Length(route)];
            for (var index = 0; index < route.Places.Length; index++)
            {
                var leave = index + 1 < route.Places.Length ? route.Enters[index + 1] : path.Length;
                path.AsSpan((int)route.Enters[index]..(int)leave).Fill(table.IdOf(map.PlaceOf(route.Places[index])));
            }

            return path;
        }
    }

    public void Add(int robot, long step, int place)
    {
        places[robot].Add(place);
        steps[robot].Add(step);
    }

    /// <summary>The times of these routes are steps.</summary>
    public TimedRoute[] ToRoutes() =>
        [.. places.Select((route, robot) => new TimedRoute(robot, From: 0, [.. route], [.. steps[robot]]))];
}
