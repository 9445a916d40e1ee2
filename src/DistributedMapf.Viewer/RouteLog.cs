namespace DistributedMapf.Viewer;

/// <summary>Collects routes in continuous time, one agent after another. Where a faulty file goes back in time, the clock stands still.</summary>
internal sealed class RouteLog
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

    public Fleet ToFleet(IReadOnlyList<string> names) => new(names, [.. starts, points.Count], points);

    public Playback ToPlayback(string name) => new(name, "", arrivals) { Departures = departures };

    private void Arrive(int point, double time)
    {
        points.Add(point);
        arrivals.Add(time);
        departures.Add(time);
    }
}
