namespace DistributedMapf.Testing;

/// <summary>The settings of Walker, Sturtevant and Felner (2020).</summary>
internal static class BicliquePaper
{
    /// <summary>The paper's search: independence detection and nothing else.</summary>
    public static readonly Reasoning Reasoning = new()
    {
        Heuristic = Heuristic.None,
        ConflictOrder = ConflictOrder.Earliest,
        Bypass = false,
        Mutex = false,
        JointSearch = false,
        Disjoint = false,
    };
}
