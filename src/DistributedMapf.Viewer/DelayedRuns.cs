using System.Text.Json;
using DistributedMapf.Execution;

namespace DistributedMapf.Viewer;

/// <summary>
/// Adds to the page of a plan how its robots fare under one seed's delays: in the planned order; first come, first
/// served, if the graph has pairs; and with new routes, if there is such a run.
/// </summary>
internal static class DelayedRuns
{
    private const string PlannedOrder = "Fixed order";

    /// <param name="page">A page that was made with this graph.</param>
    /// <param name="graph">The graph.</param>
    /// <param name="delays">How agents run late.</param>
    /// <param name="seed">Which delays they meet.</param>
    /// <param name="execution">
    /// A complete run on agent grains under those delays, to show instead of the simulated one.
    /// </param>
    /// <param name="replanned">What the robots drove under those delays when they got new routes.</param>
    /// <exception cref="InputException">The graph is unsafe.</exception>
    public static PageData WithDelays(
        this PageData page,
        ExecutionGraph graph,
        DelayModel delays,
        int seed,
        ExecutionResult? execution = null,
        Plan? replanned = null)
    {
        var trace = SimulationTrace.Of(graph, delays, seed);
        var kind = graph.Kind.Word().ToUpperInvariant();
        var hasPairs = graph.Pairs.Count > 0;
        var description = execution is null ? kind : $"{kind}, run live";
        IReadOnlyList<IReadOnlyList<long>> arrivals = execution?.Arrivals ?? trace.Btpg;
        var run = PlaybackOf(hasPairs ? "First come, first served" : PlannedOrder, description, graph, arrivals);
        Playback[] runs = hasPairs ? [PlaybackOf(PlannedOrder, "TPG", graph, trace.Tpg), run] : [run];

        var delayed = new Headline(
            "Robots that run late",
            Headline.Number(trace.Slow.Count(slow => slow)),
            $"{100 * delays.Chance:0.#}% chance of a {delays.Steps}-step stop");
        var pairs = new Headline(
            "Either may go first",
            Headline.Number(graph.Pairs.Count),
            $"meetings; {run.Switched?.Count:N0} switch here");
        var withDelays = page with
        {
            Playbacks = [.. page.Playbacks, .. runs],
            Headlines = [.. page.Headlines, delayed, pairs],
            WriteExtraFields = page.WriteExtraFields + WriteStops,
        };
        return replanned is null ? withDelays : withDelays.WithNewRoutes(replanned);

        void WriteStops(Utf8JsonWriter json)
        {
            var streams = DelayStream.ForFleet(graph.Names.Count, delays, seed);
            var delayedAgents = Enumerable.Range(0, streams.Length).Where(agent => streams[agent].IsSlow);
            json.WriteObjects("stops", delayedAgents, agent =>
            {
                var lastStep = Math.Max(trace.Tpg[agent][^1], arrivals[agent][^1]);
                lastStep = Math.Max(lastStep, replanned?.Paths[agent].Length ?? 0);
                json.WriteNumber("agent", agent);
                json.WriteColumn("times", StopTimes(streams[agent], lastStep));
            });
        }
    }

    private static Playback PlaybackOf(
        string name,
        string description,
        ExecutionGraph graph,
        IReadOnlyList<IReadOnlyList<long>> arrivals)
    {
        var times = arrivals.SelectMany(steps => steps).Select(step => (double)step);
        return new(name, description, times) { Switched = [.. graph.Pairs.Where(SecondCameFirst)] };

        bool SecondCameFirst(SharedRun pair) =>
            arrivals[pair.Second][pair.SecondIndex] < arrivals[pair.First][pair.FirstIndex];
    }

    /// <summary>The times at which each stop begins and ends. Step n lasts from time n - 1 to n.</summary>
    private static List<double> StopTimes(DelayStream stream, long lastStep)
    {
        List<double> times = [];
        var step = 1L;
        while (step <= lastStep)
        {
            var nextFree = stream.NextFree(step);
            if (nextFree > step)
                times.AddRange(step - 1, nextFree - 1);
            step = nextFree + 1;
        }

        return times;
    }
}
