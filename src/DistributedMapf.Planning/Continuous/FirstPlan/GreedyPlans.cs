namespace DistributedMapf.Planning.Continuous;

/// <summary>The plans of one <see cref="GreedySearch"/> after another.</summary>
internal sealed class GreedyPlans(Pathfinder pathfinder, DiscConstraints kind, SeededRandom random) : IPlanSource
{
    /// <summary>The search handles each wait on its own, so it is hopeless where a move lasts more of them.</summary>
    private const int MostWaitsInMove = 16;

    private GreedySearch? search;

    /// <summary>Whether a whole tree has been searched in vain, which shows that there is no plan.</summary>
    public bool IsSpent => search is { IsExhausted: true };

    public static bool Suits(MoveGraph graph) =>
        graph.UsualLength <= MostWaitsInMove * MoveGraph.Scale.ToUnits(graph.Wait);

    public Route[]? Step()
    {
        pathfinder.Meter.Spend(1);
        search ??= new(pathfinder, kind, random);
        search.Step();
        if (search.Solution is not { } routes)
            return null;
        search.Release();
        search = null;
        return routes;
    }
}
