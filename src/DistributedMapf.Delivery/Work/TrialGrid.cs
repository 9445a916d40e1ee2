namespace DistributedMapf.Delivery;

/// <summary>A fleet size and an alpha to try; HTE has no alpha.</summary>
internal readonly record struct Trial(int Agents, double? Alpha)
{
    public Token Start(Scene scene) => new(scene, Agents, Ticks.Of(Alpha ?? 0));

    /// <exception cref="InputException">The run stopped at a limit.</exception>
    public DeliveryTrial Describe(Scene scene, Tally tally)
    {
        if (tally.BreaksLimit)
            throw new InputException($"the schedule would pass the limit of {DeliveryLimits.Actions} actions or the time {DeliveryLimits.Time}; plan fewer tasks at once, or use a larger unit of time");
        if (tally.Delivered != scene.Tasks.Count)
            throw new InvalidOperationException($"the agents stopped after {tally.Delivered} of {scene.Tasks.Count} tasks");
        var tasks = Math.Max(1, tally.Delivered);
        return new() { Agents = Agents, Alpha = Alpha, Makespan = Ticks.ToUnits(tally.Makespan), TaskTime = tally.TaskTime / tasks, ServiceTime = tally.ServiceTime / tasks };
    }
}

/// <summary>Which trials a job makes.</summary>
internal static class TrialGrid
{
    private const int EverySizeUpTo = 32;
    private const int MostEndpointsSampled = 32;
    private static readonly int[] ZoneSizes = [1, 2, 3, 4, 6, 8, 12, 16, 24];

    /// <summary>By fleet size, and then alpha.</summary>
    public static Trial[] Of(Scene scene)
    {
        var options = scene.Options;
        var sizes = options.FleetSizes.Count > 0 ? options.FleetSizes : FleetSizes(Math.Min(scene.Homes.Length, DeliveryLimits.Agents));
        double?[] alphas = options.Method == DeliveryMethod.Hte ? [null] : [.. (options.Alphas.Count > 0 ? options.Alphas : Alphas(scene.Layout)).Distinct().Order().Cast<double?>()];
        return [.. sizes.Distinct().Order().SelectMany(size => alphas.Select(alpha => new Trial(size, alpha)))];
    }

    private static IEnumerable<int> FleetSizes(int most)
    {
        for (var size = 1; size < most; size += size < EverySizeUpTo ? 1 : size / 8)
            yield return size;
        yield return most;
    }

    /// <summary>The distances at which the median endpoint has 1, 2, 3 and more standby nodes, so they suit any unit of length; also 0 and the default.</summary>
    private static List<double> Alphas(Layout layout)
    {
        var (walker, potential) = (new Walker(layout), new StandbyFinder(layout).Find([]));
        List<List<long>> nearest = [];
        for (var index = 0; index < layout.Endpoints.Length; index += 1 + (layout.Endpoints.Length / MostEndpointsSampled))
        {
            nearest.Add([]);
            for (walker.Start([layout.Endpoints[index]]); nearest[^1].Count < ZoneSizes[^1] && walker.Next(out var node, out var distance);)
            {
                if (potential[node])
                    nearest[^1].Add(distance);
            }
        }

        List<double> alphas = [0, .. new DeliveryOptions().Alphas];
        foreach (var size in ZoneSizes)
        {
            var distances = nearest.Where(some => some.Count >= size).Select(some => some[size - 1]).Order().ToList();
            if (distances.Count > 0)
                alphas.Add(Math.Min(Ticks.ToUnits(distances[distances.Count / 2]), DeliveryLimits.Time));
        }

        return alphas;
    }
}
