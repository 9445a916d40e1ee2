namespace DistributedMapf;

/// <summary>
/// How long an agent's actions take, in any one unit of time. The defaults are those of Yamauchi et al., Table 1.
/// </summary>
public sealed record Durations
{
    private const double Shortest = 0.001;

    /// <summary>To drive one unit of length, forwards or backwards.</summary>
    public double Move { get; init; } = 10;

    /// <summary>To turn by 90 degrees; other angles take their share.</summary>
    public double Rotate { get; init; } = 20;

    /// <summary>To load.</summary>
    public double Load { get; init; } = 20;

    /// <summary>To unload.</summary>
    public double Unload { get; init; } = 20;

    /// <summary>Refuses a time that is out of range.</summary>
    internal static void CheckTime(string what, double time, bool mayBeZero)
    {
        var least = mayBeZero ? 0 : Shortest;
        if (!(time >= least && time <= DeliveryLimits.Duration))
        {
            throw new InputException(
                FormattableString.Invariant($"the {what} must be {least} to {DeliveryLimits.Duration}, not {time}"));
        }
    }

    /// <exception cref="InputException">A duration is out of range.</exception>
    internal void Check()
    {
        CheckTime("time to move", Move, mayBeZero: false);
        CheckTime("time to rotate", Rotate, mayBeZero: true);
        CheckTime("time to load", Load, mayBeZero: true);
        CheckTime("time to unload", Unload, mayBeZero: true);
    }
}
