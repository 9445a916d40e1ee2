using System.Diagnostics;

namespace DistributedMapf;

/// <summary>
/// Every agent's route, end to end in flat arrays. A <em>visit</em> is one index of one route; an agent's visits are
/// numbered consecutively, so <c>visit + 1</c> is its next place. Immutable.
/// </summary>
internal sealed class RouteSet
{
    public RouteSet(IReadOnlyList<string> names, PlaceTable places, int[] starts, int[] placeOf, int[] timeOf)
    {
        Debug.Assert(
            starts[^1] == placeOf.Length && timeOf.Length == placeOf.Length,
            "Each visit has a place and a time.");
        Names = names;
        Places = places;
        Starts = starts;
        PlaceOf = placeOf;
        TimeOf = timeOf;
        AgentOf = GC.AllocateUninitializedArray<int>(placeOf.Length);
        for (var agent = 0; agent < AgentCount; agent++)
            AgentOf.AsSpan(starts[agent]..starts[agent + 1]).Fill(agent);
    }

    public IReadOnlyList<string> Names { get; }

    public PlaceTable Places { get; }

    /// <summary>Each agent's first visit, and then the number of visits.</summary>
    public int[] Starts { get; }

    public int[] PlaceOf { get; }

    /// <summary>The planned arrival time of each visit.</summary>
    public int[] TimeOf { get; }

    public int[] AgentOf { get; }

    public int AgentCount => Starts.Length - 1;

    public int VisitCount => PlaceOf.Length;

    public static RouteSet Of(Plan plan, bool keepWaits = false)
    {
        var starts = new int[plan.Paths.Length + 1];
        for (var agent = 0; agent < plan.Paths.Length; agent++)
        {
            var length = keepWaits ? plan.Paths[agent].Length : CountMoves(plan.Paths[agent]) + 1;
            starts[agent + 1] = checked(starts[agent] + length);
        }

        var placeOf = GC.AllocateUninitializedArray<int>(starts[^1]);
        var timeOf = GC.AllocateUninitializedArray<int>(starts[^1]);
        var visit = 0;
        foreach (var path in plan.Paths)
        {
            for (var time = 0; time < path.Length; time++)
            {
                var isWait = time > 0 && path[time] == path[time - 1];
                if (isWait && !keepWaits)
                    continue;
                placeOf[visit] = path[time];
                timeOf[visit] = time;
                visit++;
            }
        }

        return new(plan.Names, plan.Places, starts, placeOf, timeOf);
    }

    public int Visit(int agent, int index) => Starts[agent] + index;

    public int IndexOf(int visit) => visit - Starts[AgentOf[visit]];

    public int Goal(int agent) => Starts[agent + 1] - 1;

    public bool IsStart(int visit) => visit == Starts[AgentOf[visit]];

    public bool IsGoal(int visit) => visit == Goal(AgentOf[visit]);

    public int LengthOf(int agent) => Starts[agent + 1] - Starts[agent];

    public ReadOnlySpan<int> PlacesOf(int agent) => PlaceOf.AsSpan(Starts[agent], LengthOf(agent));

    public ReadOnlySpan<int> TimesOf(int agent) => TimeOf.AsSpan(Starts[agent], LengthOf(agent));

    /// <summary>
    /// The edge by which <paramref name="entered"/> waits until <paramref name="reached"/> is reached.
    /// </summary>
    public GraphEdge Edge(int reached, int entered) =>
        new(AgentOf[reached], IndexOf(reached), AgentOf[entered], IndexOf(entered));

    /// <summary>Counts the pairs of visits to one place by different agents, without listing them.</summary>
    public long CountType2Edges()
    {
        var visitsByOthers = new int[Places.Count];
        var edges = 0L;
        for (var agent = 0; agent < AgentCount; agent++)
        {
            foreach (var place in PlacesOf(agent))
                edges += visitsByOthers[place];
            foreach (var place in PlacesOf(agent))
                visitsByOthers[place]++;
        }

        return edges;
    }

    private static int CountMoves(int[] path)
    {
        var moves = 0;
        for (var time = 1; time < path.Length; time++)
            moves += path[time] == path[time - 1] ? 0 : 1;
        return moves;
    }
}
