using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Contracts;

/// <summary>
/// Writes the site as its file, and the tasks by node number. Reading makes every check that the constructors make.
/// </summary>
internal sealed class DeliveryProblemConverter : JsonConverter<DeliveryProblem>
{
    public override DeliveryProblem Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var stored = JsonSerializer.Deserialize<StoredProblem>(ref reader, options)
            ?? throw new JsonException("the problem is missing");
        var count = stored.Pickups.Length;
        if (stored.Deliveries.Length != count || stored.Releases.Length != count)
            throw new JsonException("each task needs a pickup, a delivery and a release");
        return new(stored.Site, Enumerable.Range(0, count).Select(stored.TaskAt));
    }

    public override void Write(Utf8JsonWriter writer, DeliveryProblem value, JsonSerializerOptions options)
    {
        var site = value.Site;
        var stored = new StoredProblem(
            site,
            Pickups: [.. value.Tasks.Select(task => site.IndexOf(task.Pickup))],
            Deliveries: [.. value.Tasks.Select(task => site.IndexOf(task.Delivery))],
            Releases: [.. value.Tasks.Select(task => task.Release)]);
        JsonSerializer.Serialize(writer, stored, options);
    }

    private sealed record StoredProblem(Site Site, int[] Pickups, int[] Deliveries, double[] Releases)
    {
        public DeliveryTask TaskAt(int task) => new(IdOf(Pickups[task]), IdOf(Deliveries[task]), Releases[task]);

        private string IdOf(int node) =>
            (uint)node < Site.Nodes.Count ? Site.Nodes[node].Id : throw new JsonException($"there is no node {node}");
    }
}
