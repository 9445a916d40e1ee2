using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>Running totals of what has been planned.</summary>
/// <param name="Delivered">The tasks whose unload is planned.</param>
/// <param name="Steps">The steps of all agents.</param>
/// <param name="Latest">The end of the latest step, in ticks.</param>
/// <param name="Makespan">The end of the latest unload, in ticks.</param>
/// <param name="TaskTime">The sum of the times from taking a task to delivering it, in units.</param>
/// <param name="ServiceTime">The sum of the times from a task's release to its delivery, in units.</param>
internal readonly record struct TrialTotals(
    int Delivered,
    long Steps,
    long Latest,
    long Makespan,
    double TaskTime,
    double ServiceTime)
{
    public bool BreaksLimit => Steps > DeliveryLimits.Actions || Latest > SiteGraph.Scale.ToTicks(DeliveryLimits.Time);

    public static TrialTotals Read(BinaryReader reader) => new(
        Delivered: reader.ReadInt(),
        Steps: reader.ReadLong(),
        Latest: reader.ReadTicks(),
        Makespan: reader.ReadTicks(),
        TaskTime: reader.ReadDouble(),
        ServiceTime: reader.ReadDouble());

    public TrialTotals WithUnload(long end, long takenAt, long release) => this with
    {
        Delivered = Delivered + 1,
        Makespan = Math.Max(Makespan, end),
        TaskTime = TaskTime + SiteGraph.Scale.ToUnits(end - takenAt),
        ServiceTime = ServiceTime + SiteGraph.Scale.ToUnits(end - release),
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
