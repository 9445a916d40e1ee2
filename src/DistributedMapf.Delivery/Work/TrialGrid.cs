using DistributedMapf.Space;

namespace DistributedMapf.Delivery;

/// <summary>Which trials a job makes.</summary>
internal static class TrialGrid
{
    private const int EverySizeUpTo = 32;
    private const int MostEndpointsSampled = 32;
    private static readonly int[] ZoneSizes = [1, 2, 3, 4, 6, 8, 12, 16, 24];

    /// <summary>By fleet size, and then alpha.</summary>
    public static Trial[] Of(DeliveryModel model)
    {
        var options = model.Options;
        var largestFleet = Math.Min(model.ParkingNodes.Length, DeliveryLimits.Agents);
        var sizes = options.FleetSizes.Count > 0 ? options.FleetSizes : FleetSizes(largestFleet);
        double?[] alphas = [null];
        if (options.Method != DeliveryMethod.Hte)
        {
            var values = options.Alphas.Count > 0 ? options.Alphas : Alphas(model.Graph);
            alphas = [.. values.Distinct().Order().Cast<double?>()];
        }

        return [.. sizes.Distinct().Order().SelectMany(size => alphas.Select(alpha => new Trial(size, alpha)))];
    }

    /// <summary>Every small size, and then steps of an eighth.</summary>
    private static IEnumerable<int> FleetSizes(int largest)
    {
        for (var size = 1; size < largest; size += size < EverySizeUpTo ? 1 : size / 8)
            yield return size;
        yield return largest;
    }

    /// <summary>
    /// The distances at which the median endpoint has 1, 2, 3 and more standby nodes, which suit any unit of length;
    /// and also 0 and the default.
    /// </summary>
    private static List<double> Alphas(SiteGraph graph)
    {
        var samples = SampleStandbyDistances(graph);
        List<double> alphas = [0, .. new DeliveryOptions().Alphas];
        foreach (var size in ZoneSizes)
        {
            var radii = samples.Where(sample => sample.Count >= size)
                .Select(sample => sample[size - 1])
                .Order()
                .ToList();
            if (radii.Count > 0)
                alphas.Add(Math.Min(SiteGraph.Scale.ToUnits(radii[radii.Count / 2]), DeliveryLimits.Time));
        }

        return alphas;
    }

    /// <summary>For some of the endpoints, the distances to their nearest potential standby nodes, in order.</summary>
    private static List<List<long>> SampleStandbyDistances(SiteGraph graph)
    {
        var search = new NearestFirstSearch(graph.Lanes);
        var isPotential = new StandbyFinder(graph).Find([]);
        var stride = 1 + (graph.Endpoints.Length / MostEndpointsSampled);
        List<List<long>> samples = [];
        for (var index = 0; index < graph.Endpoints.Length; index += stride)
        {
            List<long> distances = [];
            search.Start([graph.Endpoints[index]]);
            while (distances.Count < ZoneSizes[^1] && search.TryNext(out var node, out var distance))
            {
                if (isPotential[node])
                    distances.Add(distance);
            }

            samples.Add(distances);
        }

        return samples;
    }
}
