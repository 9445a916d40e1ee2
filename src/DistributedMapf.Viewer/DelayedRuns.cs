using System.Text.Json;
using DistributedMapf.Execution;

namespace DistributedMapf.Viewer;

/// <summary>
/// Adds to the page of a plan how its graph runs under one seed's delays: in the planned order and, if the graph has
/// pairs, first come, first served.
/// </summary>
internal static class DelayedRuns
{
    private const string PlannedOrder = "the planned order";

    /// <param name="page">A page that was made with this graph.</param>
    /// <param name="graph">The graph.</param>
    /// <param name="delays">How agents run late.</param>
    /// <param name="seed">Which delays they meet.</param>
    /// <param name="execution">
    /// A complete run on agent grains under those delays, to show instead of the simulated one.
    /// </param>
    /// <exception cref="InputException">The graph is unsafe.</exception>
    public static PageData WithDelays(
        this PageData page,
        ExecutionGraph graph,
        DelayModel delays,
        int seed,
        ExecutionResult? execution = null)
    {
        var trace = SimulationTrace.Of(graph, delays, seed);
        var kind = graph.Kind.Word().ToUpperInvariant();
        var hasPairs = graph.Pairs.Count > 0;
        var description = hasPairs ? "first come, first served" : PlannedOrder;
        if (execution is not null)
            description += ", on agent grains";
        IReadOnlyList<IReadOnlyList<long>> arrivals = execution?.Arrivals ?? trace.Btpg;
        var run = PlaybackOf(kind, description, graph, arrivals);
        Playback[] runs = hasPairs ? [PlaybackOf("TPG", PlannedOrder, graph, trace.Tpg), run] : [run];

        var delayed = new Headline(
            "Delayed agents",
            Headline.Number(trace.Slow.Count(slow => slow)),
            $"{100 * delays.Chance:0.#}% chance of a {delays.Steps}-step stop");
        var pairs = new Headline(
            "Pairs",
            Headline.Number(graph.Pairs.Count),
            $"{graph.Model.Word()} {kind}, {run.Switched?.Count:N0} switched here");
        return page with
        {
            Playbacks = [.. page.Playbacks, .. runs],
            Headlines = [.. page.Headlines, delayed, pairs],
            WriteExtraFields = page.WriteExtraFields + WriteStops,
        };

        void WriteStops(Utf8JsonWriter json)
        {
            var streams = DelayStream.ForFleet(graph.Names.Count, delays, seed);
            var delayedAgents = Enumerable.Range(0, streams.Length).Where(agent => streams[agent].IsSlow);
            json.WriteObjects("stops", delayedAgents, agent =>
            {
                var lastStep = Math.Max(trace.Tpg[agent][^1], arrivals[agent][^1]);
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
