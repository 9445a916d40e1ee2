namespace DistributedMapf.Planning.Continuous;

/// <summary>A worker's part in finding a plan and improving it.</summary>
internal sealed class Hunter(Pathfinder paths, Strategy strategy, int stream)
{
    private readonly SeededRandom random = new(SeededRandom.Mix(((ulong)(uint)strategy.Options.Seed << 32) | (uint)stream));
    private GreedySearch? greedy;
    private LedgerCopy? best;
    private Improver? improver;

    public Report Run(Order order, Func<bool> isUp) => order.Chore == Chore.Find ? Find(isUp) : Improve(order, isUp);

    private Report Find(Func<bool> isUp)
    {
        greedy ??= new(paths, strategy.GreedyKind, random);
        do
        {
            greedy.Step();
            if (greedy.CutOff is { } agent)
                return new(Ending.Unreachable) { Subjects = [agent] };
            if (greedy.IsExhausted)
                return new(Ending.Unsolvable) { Subjects = [.. Enumerable.Range(0, paths.Problem.Starts.Length)] };
            if (greedy.Solution is { } routes)
                return new(Ending.Finished) { Bound = greedy.LowerBound, Changes = [.. routes.Select((route, agent) => new Change(agent, route.ToTrip(paths.Graph)))] };
        }
        while (!isUp());
        return new(Ending.Paused) { Bound = greedy.LowerBound };
    }

    private Report Improve(Order order, Func<bool> isUp)
    {
        greedy?.Release();
        greedy = null;
        best ??= new(paths);
        improver ??= new(paths, best.Traffic, random);
        best.Apply(order.Changes);
        best.Load();
        do
            improver.Step();
        while (!isUp());
        return new(Ending.Paused) { Changes = best.Commit() };
    }
}
