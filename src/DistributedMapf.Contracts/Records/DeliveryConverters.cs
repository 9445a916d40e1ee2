using System.Text.Json;
using System.Text.Json.Serialization;
using DistributedMapf.Formats;

namespace DistributedMapf.Contracts;

/// <summary>Writes the site as its file, and the tasks by node number. Reading makes every check that the constructors make.</summary>
internal sealed class DeliveryProblemConverter : JsonConverter<DeliveryProblem>
{
    public override DeliveryProblem Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var (site, pickups, deliveries, releases) = JsonSerializer.Deserialize<Form>(ref reader, options) ?? throw new JsonException("the problem is missing");
        if (deliveries.Length != pickups.Length || releases.Length != pickups.Length)
            throw new JsonException("each task needs a pickup, a delivery and a release");
        return new(site, pickups.Select((pickup, task) => new DeliveryTask(IdOf(pickup), IdOf(deliveries[task]), releases[task])));

        string IdOf(int node) => (uint)node < site.Nodes.Count ? site.Nodes[node].Id : throw new JsonException($"there is no node {node}");
    }

    public override void Write(Utf8JsonWriter writer, DeliveryProblem value, JsonSerializerOptions options)
    {
        var (site, tasks) = (value.Site, value.Tasks);
        var form = new Form(site, [.. tasks.Select(task => site.IndexOf(task.Pickup))], [.. tasks.Select(task => site.IndexOf(task.Delivery))], [.. tasks.Select(task => task.Release)]);
        JsonSerializer.Serialize(writer, form, options);
    }

    private sealed record Form(Site Site, int[] Pickups, int[] Deliveries, double[] Releases);
}

/// <summary>A site's faults are found before it is sent, so it needs no origin.</summary>
internal sealed class SiteConverter : FileConverter<Site>
{
    protected override Site Read(InputFile file, Func<int, Origin?> originForAgents) => SiteJson.Read(file);

    protected override void Write(Site value, Stream stream) => SiteJson.Write(value, stream);

    protected override Origin? OriginOf(Site value) => null;
}

internal sealed class ScheduleConverter : FileConverter<Schedule>
{
    protected override Schedule Read(InputFile file, Func<int, Origin?> originForAgents) => ScheduleJson.Read(file);

    protected override void Write(Schedule value, Stream stream) => ScheduleJson.Write(value, stream);

    protected override Origin? OriginOf(Schedule value) => null;
}
