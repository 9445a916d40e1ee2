using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>
/// Where an agent's route ends. Agents that are due at one moment take their turns in this order.
/// Checkpoints store these numbers.
/// </summary>
internal enum Stop
{
    /// <summary>At its task's endpoint, with a load or unload.</summary>
    Endpoint,

    /// <summary>On a standby node of the endpoint that it needs: it queues for that endpoint.</summary>
    Standby,

    /// <summary>On a free standby node, since its endpoint had none left. Such agents are the crowded list.</summary>
    FreeStandby,

    /// <summary>On its parking node, with or without a task.</summary>
    Parking,
}

/// <summary>What an agent is doing.</summary>
/// <param name="Stop">Where its route ends.</param>
/// <param name="Task">The task that it has taken, or <see cref="TaskIndex.None"/>.</param>
/// <param name="IsLoaded">Whether the load is on board.</param>
internal readonly record struct Assignment(Stop Stop, int Task, bool IsLoaded)
{
    public static Assignment Idle => new(Stop.Parking, TaskIndex.None, IsLoaded: false);

    public bool HasTask => Task != TaskIndex.None;

    public bool IsOnStandby => Stop is Stop.Standby or Stop.FreeStandby;

    public static Assignment Read(BinaryReader reader) =>
        new((Stop)reader.ReadByte(), Task: reader.ReadInt(), IsLoaded: reader.ReadBoolean());

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Stop);
        writer.WriteNumber(Task);
        writer.Write(IsLoaded);
    }
}
