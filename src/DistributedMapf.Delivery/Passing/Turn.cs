using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>All that an agent changes while it holds the token.</summary>
/// <param name="Number">Which turn it is, so that a repeated one is known.</param>
/// <param name="Assignment">What the agent does from now on.</param>
/// <param name="Steps">What follows its committed steps; null to keep its route.</param>
/// <param name="WakeTime">When it wants the token again if nothing changes.</param>
internal readonly record struct Turn(long Number, Assignment Assignment, Step[]? Steps, long WakeTime)
{
    public static Turn Decode(byte[] bytes)
    {
        using var reader = Wire.Open(bytes);
        return new(
            Number: reader.ReadLong(),
            Assignment.Read(reader),
            Steps: reader.ReadBoolean() ? reader.ReadSteps() : null,
            WakeTime: reader.ReadTicks());
    }

    public byte[] Encode() => Wire.Encode(Write);

    private void Write(BinaryWriter writer)
    {
        writer.WriteNumber(Number);
        Assignment.Write(writer);
        writer.Write(Steps is not null);
        if (Steps is not null)
            writer.WriteSteps(Steps);
        writer.WriteTicks(WakeTime);
    }
}
