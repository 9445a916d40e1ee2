using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>Running totals of what has been planned.</summary>
/// <param name="Delivered">The tasks whose unload is planned.</param>
/// <param name="Steps">The steps of all agents.</param>
/// <param name="Latest">The end of the latest step.</param>
/// <param name="Makespan">The end of the latest unload.</param>
/// <param name="TaskTime">The sum of the times from taking a task to delivering it, in units.</param>
/// <param name="ServiceTime">The same from its release.</param>
internal readonly record struct Tally(int Delivered, long Steps, long Latest, long Makespan, double TaskTime, double ServiceTime)
{
    public bool BreaksLimit => Steps > DeliveryLimits.Actions || Latest > Ticks.Of(DeliveryLimits.Time);

    public static Tally Read(BinaryReader reader) => new(reader.ReadInt(), reader.ReadLong(), reader.ReadTicks(), reader.ReadTicks(), reader.ReadDouble(), reader.ReadDouble());

    public Tally WithUnload(long end, long takenAt, long release) => this with
    {
        Delivered = Delivered + 1,
        Makespan = Math.Max(Makespan, end),
        TaskTime = TaskTime + Ticks.ToUnits(end - takenAt),
        ServiceTime = ServiceTime + Ticks.ToUnits(end - release),
    };

    public void Write(BinaryWriter writer)
    {
        writer.WriteNumber(Delivered);
        writer.WriteNumber(Steps);
        writer.WriteTicks(Latest);
        writer.WriteTicks(Makespan);
        writer.Write(TaskTime);
        writer.Write(ServiceTime);
    }
}
