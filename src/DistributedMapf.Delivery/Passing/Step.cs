using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>An action, in numbers. The only wait that is a step is one on a standby node; others are the gaps between steps.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Target">The node of a move, the facing of a rotation, or the task of a load or unload.</param>
/// <param name="Start">When it begins.</param>
/// <param name="End">When it is over.</param>
internal readonly record struct Step(ActionKind Kind, int Target, long Start, long End)
{
    private const int KindBits = 3;

    public bool IsHandling => Kind is ActionKind.Load or ActionKind.Unload;

    public static void Write(BinaryWriter writer, ReadOnlySpan<Step> steps)
    {
        writer.WriteNumber(steps.Length);
        long clock = 0;
        foreach (var step in steps)
        {
            writer.WriteNumber((step.Target << KindBits) | (int)step.Kind);
            writer.WriteTicks(step.Start - clock);
            writer.WriteTicks(step.End - step.Start);
            clock = step.End;
        }
    }

    public static Step[] Read(BinaryReader reader)
    {
        var steps = new Step[reader.ReadInt()];
        long clock = 0;
        for (var index = 0; index < steps.Length; index++)
        {
            var (code, start) = (reader.ReadInt(), clock + reader.ReadTicks());
            clock = start + reader.ReadTicks();
            steps[index] = new((ActionKind)(code & ((1 << KindBits) - 1)), code >> KindBits, start, clock);
        }

        return steps;
    }
}

/// <summary>Where an agent stands, how it faces, and since when it has been on that node.</summary>
internal readonly record struct Pose(int Node, int Facing, long Since)
{
    public Pose After(ReadOnlySpan<Step> steps)
    {
        var pose = this;
        foreach (var step in steps)
        {
            pose = step.Kind switch
            {
                ActionKind.Move => new(step.Target, pose.Facing, step.End),
                ActionKind.Rotate => pose with { Facing = step.Target },
                _ => pose,
            };
        }

        return pose;
    }
}
