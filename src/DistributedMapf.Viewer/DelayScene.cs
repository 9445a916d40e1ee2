using System.Text.Json;
using DistributedMapf.Execution;

namespace DistributedMapf.Viewer;

/// <summary>Adds to the scene of a plan how its graph runs under one seed's delays: in the planned order and, if it has pairs, first come first served.</summary>
internal static class DelayScene
{
    /// <param name="scene">A scene that was made with this graph.</param>
    /// <param name="graph">The graph.</param>
    /// <param name="delays">How agents run late.</param>
    /// <param name="seed">Which delays they meet.</param>
    /// <param name="execution">A complete run on agent grains under those delays, to show instead of the simulated one.</param>
    /// <exception cref="InputException">The graph is unsafe.</exception>
    public static Scene WithDelays(this Scene scene, ExecutionGraph graph, DelayModel delays, int seed, ExecutionResult? execution = null)
    {
        var trace = SimulationTrace.Of(graph, delays, seed);
        var (kind, hasPairs) = (graph.Kind.Word().ToUpperInvariant(), graph.Pairs.Count > 0);
        IReadOnlyList<IReadOnlyList<long>> arrivals = execution?.Arrivals ?? trace.Btpg;
        var run = Of(kind, $"{(hasPairs ? "first come, first served" : "the planned order")}{(execution is null ? "" : ", on agent grains")}", graph, arrivals);
        return scene with
        {
            Playbacks = hasPairs ? [.. scene.Playbacks, Of("TPG", "the planned order", graph, trace.Tpg), run] : [.. scene.Playbacks, run],
            Figures =
            [
                .. scene.Figures,
                new("Delayed agents", Figure.Number(trace.Slow.Count(slow => slow)), $"{100 * delays.Chance:0.#}% chance of a {delays.Steps}-step stop"),
                new("Pairs", Figure.Number(graph.Pairs.Count), $"{graph.Model.Word()} {kind}, {run.Switched?.Count:N0} switched here"),
            ],
            Extras = scene.Extras + (json => WriteStops(json, DelayStream.ForFleet(graph.Names.Count, delays, seed), agent => Math.Max(trace.Tpg[agent][^1], arrivals[agent][^1]))),
        };
    }

    private static Playback Of(string name, string about, ExecutionGraph graph, IReadOnlyList<IReadOnlyList<long>> arrivals) =>
        new(name, about, arrivals.SelectMany(steps => steps).Select(step => (double)step))
        {
            Switched = [.. graph.Pairs.Where(pair => arrivals[pair.Second][pair.SecondIndex] < arrivals[pair.First][pair.FirstIndex])],
        };

    private static void WriteStops(Utf8JsonWriter json, DelayStream[] streams, Func<int, long> lastStep) =>
        json.WriteObjects("stops", Enumerable.Range(0, streams.Length).Where(agent => streams[agent].IsSlow), agent =>
        {
            json.WriteNumber("agent", agent);
            json.WriteColumn("times", Stops(streams[agent], lastStep(agent)));
        });

    /// <summary>The times at which each stop begins and ends. Step n lasts from time n - 1 to n.</summary>
    private static List<double> Stops(DelayStream stream, long lastStep)
    {
        List<double> times = [];
        for (var step = 1L; step <= lastStep; step++)
        {
            var free = stream.NextFree(step);
            if (free > step)
                times.AddRange(step - 1, free - 1);
            step = free;
        }

        return times;
    }
}
