using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// Reads one graph file, and refuses it unless every index in it is in range and every pair joins equal places.
/// </summary>
internal sealed class GraphJsonReader(InputFile file)
{
    private const int LatestTime = Limits.PathSteps;
    private const string EdgeShape = "an edge must be four numbers: [agent, index, waiting agent, index]";

    private static readonly Section File = new(
        "a graph",
        Key.Label("format"),
        Key.Label("version"),
        Key.Required("kind"),
        Key.Required("model"),
        Key.RequiredList("agents"),
        Key.OptionalList("edges") with { Mistakes = ["dependencies", "links"] },
        Key.OptionalList("pairs"));

    private static readonly Section Agent =
        new(
            "an agent",
            Key.Label("name"),
            Key.RequiredList("route") with { Mistakes = ["path"] },
            Key.RequiredList("times"));

    private static readonly Section Pair = new(
        "a pair",
        Key.Required("first"),
        Key.Required("firstIndex"),
        Key.Required("second"),
        Key.Required("secondIndex"),
        Key.Required("length"),
        Key.Required("opposite"));

    private static readonly Schema Schema = new(File, Agent, Pair);

    private readonly PlaceTable places = new();
    private readonly List<string> names = [];
    private readonly List<int> starts = [0];
    private readonly List<int> placeOf = [];
    private readonly List<int> timeOf = [];
    private readonly List<GraphEdge> edges = [];
    private readonly List<SharedRun> pairs = [];
    private readonly List<int> agentLines = [];
    private readonly List<int> edgeLines = [];
    private readonly List<int> pairLines = [];
    private GraphKind? kind;
    private ExecutionModel? model;

    public ExecutionGraph Read()
    {
        var json = JsonCursor.Open(file, Schema, GraphJson.Format, $"{Mention.BuildGraph} makes one from a plan");
        json.ExpectObject(File);
        while (json.NextFileProperty(GraphJson.Format, GraphJson.Version, out var property))
            ReadProperty(ref json, property);
        json.ExpectEnd();

        if (names.Count is 0 or > Limits.Agents)
            throw file.Fault($"a graph needs 1 to {Limits.Agents} agents, not {names.Count}");
        var routes = new RouteSet(names.AsReadOnly(), places, [.. starts], [.. placeOf], [.. timeOf]);
        var graph = new ExecutionGraph(
            kind ?? throw Missing("kind"),
            model ?? throw Missing("model"),
            routes,
            [.. edges],
            [.. pairs],
            new(file.Name, agentLines))
        {
            Warnings = file.Warnings.All,
        };
        if (kind == GraphKind.Adg && model == ExecutionModel.Lockstep)
            throw file.Fault("the model of an ADG must be \"strict\"");
        for (var agent = 0; agent < names.Count; agent++)
            CheckRoute(routes, agent);
        for (var edge = 0; edge < edges.Count; edge++)
            CheckEdge(routes, edges[edge], edgeLines[edge]);
        for (var pair = 0; pair < pairs.Count; pair++)
            CheckPair(routes, pairs[pair], pairLines[pair]);
        return graph;
    }

    /// <summary>Moves to the next item of a list, and notes its line; false at the list's end.</summary>
    private static bool NextItem(ref JsonCursor json, List<int> lines)
    {
        if (!json.NextItem())
            return false;
        lines.Add(json.Line());
        return true;
    }

    private static GraphEdge ReadEdge(ref JsonCursor json)
    {
        json.ExpectArray("an edge");
        var edge = new GraphEdge(
            From: NextNumber(ref json),
            FromIndex: NextNumber(ref json),
            To: NextNumber(ref json),
            ToIndex: NextNumber(ref json));
        return json.NextItem() ? throw json.Fault(EdgeShape) : edge;

        static int NextNumber(ref JsonCursor json) =>
            json.NextItem() ? json.Int("an edge's item") : throw json.Fault(EdgeShape);
    }

    private static SharedRun ReadPair(ref JsonCursor json)
    {
        int? first = null, firstIndex = null, second = null, secondIndex = null, length = null;
        bool? opposite = null;
        json.ExpectObject(Pair);
        while (json.NextProperty(out var property))
        {
            switch (property)
            {
                case "first": first = json.Int(property); break;
                case "firstIndex": firstIndex = json.Int(property); break;
                case "second": second = json.Int(property); break;
                case "secondIndex": secondIndex = json.Int(property); break;
                case "length": length = json.Int(property); break;
                case "opposite": opposite = json.Bool(property); break;
            }
        }

        return first is null
            || firstIndex is null
            || second is null
            || secondIndex is null
            || length is null
            || opposite is null
            ? throw json.Fault("a pair needs first, firstIndex, second, secondIndex, length and opposite")
            : new(first.Value, firstIndex.Value, second.Value, secondIndex.Value, length.Value, opposite.Value);
    }

    private InputException Missing(string property) => file.Fault($"the graph has no \"{property}\"");

    private void ReadProperty(ref JsonCursor json, string property)
    {
        switch (property)
        {
            case "kind":
                kind = json.String(property) switch
                {
                    "btpg" => GraphKind.Btpg,
                    "tpg" => GraphKind.Tpg,
                    "adg" => GraphKind.Adg,
                    _ => throw json.Fault("kind must be \"btpg\", \"tpg\" or \"adg\""),
                };
                break;
            case "model":
                model = json.String(property) switch
                {
                    "strict" => ExecutionModel.Strict,
                    "lockstep" => ExecutionModel.Lockstep,
                    _ => throw json.Fault("model must be \"strict\" or \"lockstep\""),
                };
                break;
            case "agents":
                json.ExpectArray(property);
                while (NextItem(ref json, agentLines))
                    ReadAgent(ref json);
                break;
            case "edges":
                json.ExpectArray(property);
                while (NextItem(ref json, edgeLines))
                    edges.Add(ReadEdge(ref json));
                break;
            case "pairs":
                json.ExpectArray(property);
                while (NextItem(ref json, pairLines))
                    pairs.Add(ReadPair(ref json));
                break;
        }
    }

    private void ReadAgent(ref JsonCursor json)
    {
        ReadingCost.Take(1, ReadingCost.Agent);
        var name = names.Count.ToString(CultureInfo.InvariantCulture);
        json.ExpectObject(Agent);
        while (json.NextProperty(out var property))
        {
            switch (property)
            {
                case "name":
                    name = json.Name(property);
                    break;
                case "route":
                    json.ExpectArray(property);
                    while (json.NextItem())
                        placeOf.Add(places.IdOf(json.Place()));
                    break;
                case "times":
                    json.ExpectArray(property);
                    while (json.NextItem())
                        timeOf.Add(json.Int("a time"));
                    break;
            }
        }

        if (placeOf.Count == starts[^1])
            throw file.Fault($"agent {name} has no route; it needs at least its start", agentLines[^1]);
        if (timeOf.Count != placeOf.Count)
        {
            var placeCount = Prose.Count(placeOf.Count - starts[^1], "place");
            var timeCount = Prose.Count(timeOf.Count - starts[^1], "time");
            throw file.Fault($"agent {name} has {placeCount} but {timeCount}", agentLines[^1]);
        }

        names.Add(name);
        starts.Add(placeOf.Count);
    }

    private void CheckRoute(RouteSet routes, int agent)
    {
        var times = routes.TimesOf(agent);
        var route = routes.PlacesOf(agent);
        for (var index = 0; index < times.Length; index++)
        {
            var isInOrder = index == 0 ? times[0] == 0 : times[index] > times[index - 1];
            if (!isInOrder || times[index] > LatestTime)
            {
                throw file.Fault(
                    $"the times of agent {names[agent]} must rise from 0 to at most the limit of {LatestTime}, "
                    + $"but index {index} has {times[index]}",
                    agentLines[agent]);
            }

            if (index > 0 && route[index] == route[index - 1] && kind != GraphKind.Adg)
            {
                throw file.Fault(
                    $"the route of agent {names[agent]} repeats {places[route[index]]} at index {index}; "
                    + $"only an ADG keeps waits",
                    agentLines[agent]);
            }
        }
    }

    private void CheckEdge(RouteSet routes, GraphEdge edge, int line)
    {
        CheckAgents(edge.From, edge.To, "an edge", line);
        foreach (var (agent, index) in (ReadOnlySpan<(int, int)>)[(edge.From, edge.FromIndex), (edge.To, edge.ToIndex)])
        {
            if (index < 1 || index >= routes.LengthOf(agent))
            {
                throw file.Fault(
                    $"an edge names index {index} of agent {names[agent]}, "
                    + $"which starts at 0 and moves up to {routes.LengthOf(agent) - 1}",
                    line);
            }
        }
    }

    private void CheckPair(RouteSet routes, SharedRun pair, int line)
    {
        if (kind != GraphKind.Btpg)
            throw file.Fault("only a graph of kind \"btpg\" can have pairs", line);
        CheckAgents(pair.First, pair.Second, "a pair", line);
        if (pair.Length < 1)
            throw file.Fault($"the length of a pair must be at least 1, not {pair.Length}", line);
        ReadOnlySpan<(int, int)> sides = [(pair.First, pair.FirstIndex), (pair.Second, pair.SecondIndex)];
        foreach (var (agent, index) in sides)
        {
            if (index < 1 || (long)index + pair.Length >= routes.LengthOf(agent))
                throw file.Fault($"a pair must lie after the start and before the goal of agent {names[agent]}", line);
        }

        for (var step = 0; step < pair.Length; step++)
        {
            var one = routes.PlacesOf(pair.First)[pair.FirstIndex + step];
            var stepOfSecond = pair.Opposite ? pair.Length - 1 - step : step;
            var other = routes.PlacesOf(pair.Second)[pair.SecondIndex + stepOfSecond];
            if (one != other)
                throw file.Fault($"a pair joins two different places, {places[one]} and {places[other]}", line);
        }
    }

    private void CheckAgents(int one, int other, string what, int line)
    {
        if ((uint)one >= names.Count || (uint)other >= names.Count)
        {
            throw file.Fault(
                $"{what} names agent {((uint)one >= names.Count ? one : other)}, "
                + $"but the agents are 0 to {names.Count - 1}",
                line);
        }

        if (one == other)
            throw file.Fault($"{what} joins agent {names[one]} to itself", line);
    }
}
