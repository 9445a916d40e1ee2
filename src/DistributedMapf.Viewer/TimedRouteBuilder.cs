namespace DistributedMapf.Viewer;

/// <summary>
/// Collects routes in continuous time, one agent after another. A time that is earlier than the one before it, as in a
/// faulty file, is raised to that one.
/// </summary>
internal sealed class TimedRouteBuilder
{
    private readonly List<int> starts = [];
    private readonly List<int> points = [];
    private readonly List<double> arrivals = [];
    private readonly List<double> departures = [];

    public void Start(int point)
    {
        starts.Add(points.Count);
        Arrive(point, 0);
    }

    public void Move(int point, double leaves, double arrives)
    {
        departures[^1] = Math.Max(leaves, arrivals[^1]);
        Arrive(point, Math.Max(arrives, departures[^1]));
    }

    public AgentRoutes ToRoutes(IReadOnlyList<string> names) => new(names, [.. starts, points.Count], points);

    public Playback ToPlayback(string name) => new(name, "", arrivals) { Departures = departures };

    private void Arrive(int point, double time)
    {
        points.Add(point);
        arrivals.Add(time);
        departures.Add(time);
    }
}
