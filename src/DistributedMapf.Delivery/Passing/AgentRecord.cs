namespace DistributedMapf.Delivery;

/// <summary>What the token knows of one agent.</summary>
/// <param name="Assignment">What it is doing.</param>
/// <param name="Route">What it has reserved.</param>
/// <param name="TaskTakenAt">When it took its task.</param>
/// <param name="WakeTime">When it wants the token again if nothing changes.</param>
/// <param name="IsUpToDate">Whether it has held the token since another agent last changed it.</param>
internal readonly record struct AgentRecord(
    Assignment Assignment,
    ReservedRoute Route,
    long TaskTakenAt,
    long WakeTime,
    bool IsUpToDate)
{
    public static AgentRecord Read(BinaryReader reader) => new(
        Assignment.Read(reader),
        ReservedRoute.Read(reader),
        TaskTakenAt: reader.ReadTicks(),
        WakeTime: reader.ReadTicks(),
        IsUpToDate: reader.ReadBoolean());

    public void Write(BinaryWriter writer)
    {
        Assignment.Write(writer);
        Route.Write(writer);
        writer.WriteTicks(TaskTakenAt);
        writer.WriteTicks(WakeTime);
        writer.Write(IsUpToDate);
    }
}
