namespace DistributedMapf.Planning.Tests.Support;

internal static class Switches
{
    /// <summary>The tree alone: nothing else gets to settle a problem first.</summary>
    public static Reasoning TreeOnly { get; } = new() { Independence = false, JointSearch = false };

    public static Reasoning Plain { get; } = TreeOnly with
    {
        Heuristic = Heuristic.None,
        Rectangles = RectangleReasoning.Off,
        Corridors = CorridorReasoning.Off,
        ConflictOrder = ConflictOrder.Cardinal,
        Targets = false,
        Bypass = false,
        Mutex = false,
    };

    public static Reasoning Random(Random random) => new()
    {
        Heuristic = Pick<Heuristic>(random),
        Rectangles = Pick<RectangleReasoning>(random),
        Corridors = Pick<CorridorReasoning>(random),
        ConflictOrder = Pick<ConflictOrder>(random),
        Targets = random.Next(3) > 0,
        Bypass = random.Next(2) > 0,
        Mutex = random.Next(3) == 0,
        Independence = random.Next(2) > 0,
        JointSearch = random.Next(4) == 0,
    };

    private static T Pick<T>(Random random)
        where T : struct, Enum => random.GetItems(Enum.GetValues<T>(), 1)[0];
}
