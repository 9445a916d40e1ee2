using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A new trip for an agent.</summary>
internal sealed record TripChange(int Agent, Trip Trip)
{
    /// <summary>Gives each agent the trip at the same index. There is no change if there are no trips.</summary>
    public static TripChange[] ForEach(IEnumerable<int> agents, Trip[] trips) =>
        [.. agents.Zip(trips, (agent, trip) => new TripChange(agent, trip))];

    public static TripChange Read(BinaryReader reader) => new(reader.ReadInt(), Trip.Read(reader));

    public static void Write(BinaryWriter writer, TripChange change)
    {
        writer.WriteNumber(change.Agent);
        Trip.Write(writer, change.Trip);
    }
}
