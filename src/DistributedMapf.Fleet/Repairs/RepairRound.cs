using DistributedMapf.Fleet.Forecasting;
using DistributedMapf.Fleet.Routes;
using DistributedMapf.Work;

namespace DistributedMapf.Fleet.Repairs;

/// <summary>Brings a worker's copy of a fleet up to date, and asks it for repairs.</summary>
/// <param name="Routes">All routes, for a worker that must start a new copy; otherwise empty.</param>
/// <param name="Taken">Otherwise, the repairs that the dispatcher took from all workers in the last round.</param>
/// <param name="Retries">The robots of each repair that it refused, for this worker to replan first.</param>
/// <param name="States">Where each robot is now, and what is expected of it.</param>
/// <param name="Work">How much to search.</param>
/// <param name="Share">Which of the late robots to start from.</param>
internal sealed record RepairRound(
    IReadOnlyList<TimedRoute> Routes,
    IReadOnlyCollection<TimedRoute[]> Taken,
    IReadOnlyCollection<int[]> Retries,
    RobotState[] States,
    long Work,
    Share Share)
{
    public static RepairRound Read(BinaryReader reader) => new(
        Routes: reader.ReadList(TimedRoute.Read),
        Taken: ReadRepairs(reader),
        Retries: reader.ReadList(Wire.ReadInts),
        States: reader.ReadList(RobotState.Read),
        Work: reader.ReadLong(),
        Share: new(Index: reader.ReadInt(), Count: reader.ReadInt()));

    public static TimedRoute[][] ReadRepairs(BinaryReader reader) =>
        reader.ReadList(static reader => reader.ReadList(TimedRoute.Read));

    public static void WriteRepairs(BinaryWriter writer, IReadOnlyCollection<TimedRoute[]> repairs) =>
        writer.WriteList(repairs, static (writer, repair) => writer.WriteList(repair, TimedRoute.Write));

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Routes, TimedRoute.Write);
        WriteRepairs(writer, Taken);
        writer.WriteList(Retries, static (writer, group) => writer.WriteInts(group));
        writer.WriteList(States, RobotState.Write);
        writer.WriteNumber(Work);
        writer.WriteNumber(Share.Index);
        writer.WriteNumber(Share.Count);
    }
}
