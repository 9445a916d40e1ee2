using System.Diagnostics;

namespace DistributedMapf.Space;

/// <summary>One action of a robot, from one tick to another. Between two steps the robot waits where it is.</summary>
internal readonly record struct Step
{
    /// <summary>
    /// Read through <see cref="To"/>, <see cref="Facing"/> or <see cref="Task"/>, as the kind allows.
    /// </summary>
    private readonly int operand;

    private Step(ActionKind kind, int operand, long start, long end)
    {
        Debug.Assert(start <= end, "A step does not end before it starts.");
        Kind = kind;
        this.operand = operand;
        Start = start;
        End = end;
    }

    public ActionKind Kind { get; }

    public long Start { get; }

    public long End { get; }

    public bool IsHandling => Kind is ActionKind.Load or ActionKind.Unload;

    /// <summary>The node that a move leads to.</summary>
    public int To => OperandIf(Kind == ActionKind.Move);

    /// <summary>The facing that a rotation ends in.</summary>
    public Facing Facing => new(OperandIf(Kind == ActionKind.Rotate));

    /// <summary>The task that is loaded or unloaded.</summary>
    public int Task => OperandIf(IsHandling);

    public static Step Move(int to, long start, long end) => new(ActionKind.Move, to, start, end);

    public static Step Rotate(Facing facing, long start, long end) => new(ActionKind.Rotate, facing.Code, start, end);

    public static Step Load(int task, long start, long end) => new(ActionKind.Load, task, start, end);

    public static Step Unload(int task, long start, long end) => new(ActionKind.Unload, task, start, end);

    /// <summary>A wait that is worth recording for its own sake.</summary>
    public static Step Wait(long start, long end) => new(ActionKind.Wait, 0, start, end);

    public override string ToString() => $"{Kind} {operand} from {Start} to {End}";

    private int OperandIf(bool kindHasIt)
    {
        Debug.Assert(kindHasIt, "A step of this kind has no such field.");
        return operand;
    }
}
