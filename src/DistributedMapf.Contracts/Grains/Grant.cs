namespace DistributedMapf.Contracts;

/// <summary>A <see cref="Clearance"/> as it travels.</summary>
[GenerateSerializer, Immutable, Alias("grant")]
internal readonly record struct Grant(int Cleared, int Reached, int Goal, Hold Hold, int? WaitsFor, int Epoch)
{
    /// <summary>Whether the clearance will never grow again.</summary>
    public bool IsFinal => Cleared == Goal || Hold == Hold.Cancelled;

    /// <summary>
    /// Whether a robot that waits should hear of this: it may drive on, it never will, or it must report again in a new
    /// epoch.
    /// </summary>
    public bool Answers(RobotReport report)
    {
        var indexToPass = report.Beyond ?? Math.Max(Reached, report.Reached ?? 0);
        return Cleared > indexToPass || IsFinal || report.Epoch < Epoch;
    }

    public Clearance ToClearance() =>
        new() { Cleared = Cleared, Reached = Reached, Goal = Goal, Hold = Hold, WaitsFor = WaitsFor, Epoch = Epoch };
}
