namespace DistributedMapf.Formats;

/// <summary>The keys of libMultiRobotPlanning's problems.</summary>
internal static class LibMrpKeys
{
    public static Section File { get; } = new(
        "the top level",
        Key.RequiredList("map"),
        Key.RequiredList("roadmap"),
        Key.OptionalList("agents"),
        Key.Label("robots"));

    public static Section Grid { get; } = new(
        "'map'",
        Key.RequiredList("dimensions") with { Mistakes = ["size", "dim", "dims", "shape"] },
        Key.OptionalList("obstacles") with
        {
            Mistakes = ["obs", "obst", "blocks", "occupied", "shelves", "racks", "barriers"],
        });

    public static Section Roadmap { get; } = new(
        "'roadmap'",
        Key.Required("undirected"),
        Key.Optional("allow_wait_actions") with
        {
            Mistakes = ["allowwait", "allowwaits", "allowwaiting", "waitactions"],
        },
        Key.OptionalList("vertices") with { Mistakes = ["vertex", "vertexes", "nodes", "positions", "coordinates"] },
        Key.OptionalList("edges") with { Mistakes = ["links", "lanes", "arcs", "connections"] },
        Key.OptionalList("conflicts"));

    public static Section Agent { get; } = new(
        "an agent",
        Key.Label("name"),
        Key.Required("start") with
        {
            Mistakes = ["from", "source", "origin", "init", "initial", "startpos", "startposition"],
        },
        Key.Required("goal") with { Mistakes = ["to", "target", "destination", "end", "goalpos", "goalposition"] },
        Key.Label("potentialGoals"));

    public static Schema OnGrid { get; } = new(File, Grid, Agent)
    {
        Refuses =
        [
            UnsupportedFeature.MovingObstacles,
            UnsupportedFeature.OtherObstacles("list every blocked cell under 'obstacles', indented below 'map'"),
            UnsupportedFeature.ClosedPlaces,
            UnsupportedFeature.ThirdCoordinate,
            UnsupportedFeature.OneWayEdges("a grid's moves lead both ways; write the map as a roadmap"),
        ],
        HintFor = unknown => AgentList.HintFor(unknown.Plain),
    };

    /// <param name="undirected">What the roadmap says; null if it does not.</param>
    public static Schema OnRoadmap(bool? undirected)
    {
        var oneWay = UnsupportedFeature.OneWayEdges(
            "only 'undirected' is read; write 'undirected: false', and list a two-way edge both ways");
        var twoWay = UnsupportedFeature.TwoWayEdges(
            "only 'undirected' is read; write 'undirected: true', or list a two-way edge both ways");
        UnsupportedFeature[] directions = undirected switch
        {
            true => [oneWay],
            false => [twoWay],
            null => [],
        };
        return new(File, Roadmap, Agent)
        {
            Refuses =
            [
                UnsupportedFeature.MovingObstacles,
                UnsupportedFeature.ClosedPlaces,
                UnsupportedFeature.ThirdCoordinate,
                .. directions,
            ],
            HintFor = unknown => AgentList.HintFor(unknown.Plain),
        };
    }
}
