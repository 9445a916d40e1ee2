namespace DistributedMapf.Space;

/// <summary>Where a robot stands, how it faces, and since when it has been on that node.</summary>
internal readonly record struct Pose(int Node, Facing Facing, long Since)
{
    public Pose After(ReadOnlySpan<Step> steps)
    {
        var pose = this;
        foreach (ref readonly var step in steps)
        {
            if (step.Kind == ActionKind.Move)
                pose = new(step.To, pose.Facing, step.End);
            else if (step.Kind == ActionKind.Rotate)
                pose = pose with { Facing = step.Facing };
        }

        return pose;
    }
}
