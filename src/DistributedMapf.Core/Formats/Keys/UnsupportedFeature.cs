namespace DistributedMapf.Formats;

/// <summary>
/// Something that files say and planners here do not model, so that skipping it would give a wrong answer.
/// </summary>
/// <param name="Cause">What the key does and what to do instead, as the rest of a sentence.</param>
/// <param name="IsStatedBy">Whether a key says it. One whose value is empty or changes nothing does not.</param>
internal sealed record UnsupportedFeature(string Cause, Func<UnknownKey, bool> IsStatedBy)
{
    public const string OnOneFloor = "which is not modelled; plan each floor apart, or remove it";

    public static UnsupportedFeature MovingObstacles { get; } = new(
        "gives moving obstacles, which are not modelled; block their places for good, or list them as agents",
        unknown => unknown.HasItems
            && unknown.Has("dynamic", "moving", "mobile", "temporal", "timed")
            && unknown.Has("obs", "object", "block"));

    public static UnsupportedFeature ThirdCoordinate { get; } = new(
        $"gives a third coordinate, {OnOneFloor}",
        unknown => unknown.Plain is "z" or "startz" or "goalz" or "startk" or "goalk"
            && Words.AsDouble(unknown.Text ?? "") is not (null or 0))
    {
        CountsAtAnyDepth = false,
    };

    public static UnsupportedFeature ClosedPlaces { get; } = new(
        "closes places or edges, which is not read; leave them out of the map instead",
        unknown => unknown.IsSet
            && !unknown.Has("unblocked", "enclosed")
            && unknown.Has("blocked", "closed", "forbidden", "disabled", "nogo", "keepout"))
    {
        CountsAtAnyDepth = false,
    };

    /// <summary>
    /// Whether it counts within a value that is skipped. There, a z may be a camera's, and "closed" a drawn outline's.
    /// </summary>
    public bool CountsAtAnyDepth { get; private init; } = true;

    /// <param name="remedy">How this format gives obstacles.</param>
    public static UnsupportedFeature OtherObstacles(string remedy) => new(
        $"is not read, so paths would lead through it; {remedy}",
        unknown => unknown.HasItems && NamesObstacles(unknown));

    /// <param name="remedy">Why this map's edges lead both ways, and what to do.</param>
    public static UnsupportedFeature OneWayEdges(string remedy) =>
        new($"makes edges one-way, but {remedy}", unknown => SaysOneWay(unknown) == true);

    /// <param name="remedy">Why this map's edges lead one way, and what to do.</param>
    public static UnsupportedFeature TwoWayEdges(string remedy) =>
        new($"makes edges two-way, but {remedy}", unknown => SaysOneWay(unknown) == false);

    public InputException Fault(InputFile file, string key, int line) =>
        file.Fault($"{InputFile.Quote(key)} {Cause}", line);

    private static bool NamesObstacles(UnknownKey unknown) =>
        unknown.Has("obstacle", "obstruction")
        || unknown.Plain is "walls" or "wall"
        || Spelling.IsTypoFor(unknown.Plain, "obstacles");

    /// <summary>Null if the key says nothing of directions.</summary>
    private static bool? SaysOneWay(UnknownKey unknown)
    {
        var truth = unknown.HasItems ? true : Words.AsBool(unknown.Text);
        if (unknown.Has("undirected", "bidirect", "twoway", "bothways"))
            return !truth;
        var namesOneWay = unknown.Has("oneway", "unidirect", "directed", "directional")
            || Spelling.IsTypoFor(unknown.Plain, "directed");
        return namesOneWay ? truth : null;
    }
}
