using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>Times and steps as tokens, turns and checkpoints hold them.</summary>
internal static class TokenEncoding
{
    private const long CodeOfNever = -1;

    /// <summary>A step's kind takes the low bits of a number, and its node, facing or task the rest.</summary>
    private const int KindBits = 3;

    /// <summary>
    /// Whole units, which are usual, take a byte or two. Other times are written as negative numbers.
    /// </summary>
    public static void WriteTicks(this BinaryWriter writer, long ticks)
    {
        var perUnit = SiteGraph.Scale.TicksPerUnit;
        if (ticks == Ticks.Never)
            writer.WriteNumber(CodeOfNever);
        else if (ticks % perUnit == 0)
            writer.WriteNumber(ticks / perUnit);
        else
            writer.WriteNumber(CodeOfNever - ticks);
    }

    public static long ReadTicks(this BinaryReader reader) => reader.ReadLong() switch
    {
        CodeOfNever => Ticks.Never,
        >= 0 and var units => units * SiteGraph.Scale.TicksPerUnit,
        var code => CodeOfNever - code,
    };

    /// <summary>Each time is written as the ticks since the one before.</summary>
    public static void WriteSteps(this BinaryWriter writer, ReadOnlySpan<Step> steps)
    {
        writer.WriteNumber(steps.Length);
        long clock = 0;
        foreach (ref readonly var step in steps)
        {
            var operand = step.Kind switch
            {
                ActionKind.Move => step.To,
                ActionKind.Rotate => step.Facing.Code,
                ActionKind.Wait => 0,
                _ => step.Task,
            };
            writer.WriteNumber((operand << KindBits) | (int)step.Kind);
            writer.WriteTicks(step.Start - clock);
            writer.WriteTicks(step.End - step.Start);
            clock = step.End;
        }
    }

    public static Step[] ReadSteps(this BinaryReader reader)
    {
        var steps = new Step[reader.ReadInt()];
        long clock = 0;
        for (var index = 0; index < steps.Length; index++)
        {
            var code = reader.ReadInt();
            var kind = (ActionKind)(code & ((1 << KindBits) - 1));
            var operand = code >> KindBits;
            var start = clock + reader.ReadTicks();
            var end = start + reader.ReadTicks();
            steps[index] = kind switch
            {
                ActionKind.Move => Step.Move(operand, start, end),
                ActionKind.Rotate => Step.Rotate(new(operand), start, end),
                ActionKind.Load => Step.Load(operand, start, end),
                ActionKind.Unload => Step.Unload(operand, start, end),
                _ => Step.Wait(start, end),
            };
            clock = end;
        }

        return steps;
    }
}
