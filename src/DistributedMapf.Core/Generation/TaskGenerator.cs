namespace DistributedMapf.Generation;

/// <summary>
/// Draws tasks evenly from a site's endpoints, never from one to itself. For one seed, fewer tasks are the first of
/// more.
/// </summary>
internal static class TaskGenerator
{
    /// <param name="site">Where they are done.</param>
    /// <param name="count">How many to draw.</param>
    /// <param name="seed">Fixes the draw.</param>
    /// <param name="interval">
    /// The mean time between releases, which come as a Poisson process rounded to whole times; 0 for all at the start.
    /// </param>
    /// <exception cref="InputException">
    /// A setting is out of range, or the site has no two endpoints for a task.
    /// </exception>
    public static DeliveryProblem Generate(Site site, int count, int seed, double interval = 0)
    {
        if (count is < 1 or > DeliveryLimits.Tasks)
            throw new InputException($"the number of tasks must be 1 to {DeliveryLimits.Tasks}, not {count}");
        Durations.CheckTime("interval", interval, mayBeZero: true);
        var deliveries = site.Nodes.Where(node => node.Unloads).Select(node => node.Id).ToArray();
        var pickups = site.Nodes.Where(node => node.Loads && deliveries.Any(other => other != node.Id))
            .Select(node => node.Id)
            .ToArray();
        if (pickups.Length == 0)
            throw site.Fault("tasks need an endpoint to load at and another to unload at");

        // Mixed, so that tasks are unrelated to the site that was made from the same seed.
        var random = new SeededRandom(SeededRandom.Mix((ulong)seed + 1));
        var tasks = new DeliveryTask[count];
        var clock = 0.0;
        for (var task = 0; task < count; task++)
        {
            var pickup = pickups[random.Next(pickups.Length)];
            string delivery;
            do
                delivery = deliveries[random.Next(deliveries.Length)];
            while (delivery == pickup);
            tasks[task] = new(pickup, delivery, Math.Round(clock));
            clock -= interval * Math.Log(1 - random.NextDouble());
        }

        return new(site, tasks);
    }
}
