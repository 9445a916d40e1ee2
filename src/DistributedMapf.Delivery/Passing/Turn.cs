using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>All that one turn changes.</summary>
/// <param name="Number">Which turn it is, so that a repeated one is known.</param>
/// <param name="Duty">What the agent is about from now on.</param>
/// <param name="Steps">What follows its committed steps; null to keep its route.</param>
/// <param name="Alarm">When it wants the token again if nothing changes.</param>
internal readonly record struct Turn(long Number, Duty Duty, Step[]? Steps, long Alarm)
{
    public static Turn Decode(byte[] bytes)
    {
        using var reader = Wire.Open(bytes);
        return new(reader.ReadLong(), Duty.Read(reader), reader.ReadBoolean() ? Step.Read(reader) : null, reader.ReadTicks());
    }

    public byte[] Encode() => Wire.Encode(Write);

    private void Write(BinaryWriter writer)
    {
        writer.WriteNumber(Number);
        Duty.Write(writer);
        writer.Write(Steps is not null);
        if (Steps is not null)
            Step.Write(writer, Steps);
        writer.WriteTicks(Alarm);
    }
}
