using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// A 128-bit hash that stands for a set in the caches. Sets are summed, so the order of their members does not
/// matter. Among a billion sets, two share a fingerprint with a chance below 1e-20.
/// </summary>
internal readonly record struct SetFingerprint(ulong Low, ulong High)
{
    // Kinds of member other than constraints, whose kinds are not negative.
    private const int AgentKind = -1;
    private const int ConflictKind = -2;

    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    /// <summary>The union of two sets that share no member.</summary>
    public static SetFingerprint operator +(SetFingerprint left, SetFingerprint right) =>
        new(left.Low + right.Low, left.High + right.High);

    /// <summary>The set of one member, which is described by its kind and up to four numbers.</summary>
    public static SetFingerprint Of(int kind, int first, int second = 0, int third = 0, int fourth = 0)
    {
        var front = Concatenate(first, second);
        var back = Concatenate(third, fourth);
        var salt = SeededRandom.Mix((ulong)kind + GoldenRatio);
        var low = SeededRandom.Mix(SeededRandom.Mix(front + salt) ^ back);
        var high = SeededRandom.Mix(SeededRandom.Mix(back - salt) + ~front);
        return new(low, high);
    }

    public static SetFingerprint Of(in Constraint constraint) =>
        Of((int)constraint.Kind, constraint.Vertex, constraint.First, constraint.Last, constraint.Source);

    public static SetFingerprint OfAgent(int agent) => Of(AgentKind, agent);

    public static SetFingerprint Of(in Conflict conflict) =>
        Of(ConflictKind, conflict.Vertex, conflict.Source, conflict.Time);

    /// <summary>The set whose one member is this set, so that sets can be combined without mixing.</summary>
    public SetFingerprint Sealed() => new(SeededRandom.Mix(Low ^ (High >> 1)), SeededRandom.Mix(High + (Low << 1)));

    public override int GetHashCode() => (int)Low;

    private static ulong Concatenate(int high, int low) => ((ulong)(uint)high << 32) | (uint)low;
}
