using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>Where an agent's route ends. Agents that are due at one moment take their turns in this order.</summary>
internal enum Errand
{
    /// <summary>At its task's endpoint, with a load or unload.</summary>
    Endpoint,

    /// <summary>On a standby node of the endpoint that it needs.</summary>
    Queue,

    /// <summary>On a free standby node, since its endpoint had none left. Such agents are the crowded list.</summary>
    Refuge,

    /// <summary>On its parking node, with or without a task.</summary>
    Home,
}

/// <summary>What an agent is about.</summary>
/// <param name="Errand">Where its route ends.</param>
/// <param name="Task">The task that it has taken, or -1.</param>
/// <param name="Loaded">Whether the load is on board.</param>
internal readonly record struct Duty(Errand Errand, int Task, bool Loaded)
{
    public static Duty Read(BinaryReader reader) => new((Errand)reader.ReadByte(), reader.ReadInt(), reader.ReadBoolean());

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Errand);
        writer.WriteNumber(Task);
        writer.Write(Loaded);
    }
}

/// <summary>An agent's own state. Only its turns change it.</summary>
/// <param name="Duty">What it is about.</param>
/// <param name="Route">What it has reserved.</param>
/// <param name="TakenAt">When it took its task.</param>
/// <param name="Alarm">When it wants the token again if nothing changes.</param>
/// <param name="UpToDate">Whether it has held the token since another agent last changed it.</param>
internal readonly record struct AgentState(Duty Duty, Route Route, long TakenAt, long Alarm, bool UpToDate)
{
    public static AgentState Read(BinaryReader reader) => new(Duty.Read(reader), Route.Read(reader), reader.ReadTicks(), reader.ReadTicks(), reader.ReadBoolean());

    public void Write(BinaryWriter writer)
    {
        Duty.Write(writer);
        Route.Write(writer);
        writer.WriteTicks(TakenAt);
        writer.WriteTicks(Alarm);
        writer.Write(UpToDate);
    }
}
