using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal;

/// <summary>
/// A 128-bit hash that stands for a set in the memo tables. Sets are summed, so the order of their members does not
/// matter. Among a billion sets, two share a fingerprint with a chance below 1e-20.
/// </summary>
internal readonly record struct Fingerprint(ulong Low, ulong High)
{
    public static Fingerprint operator +(Fingerprint left, Fingerprint right) => new(left.Low + right.Low, left.High + right.High);

    public static Fingerprint Of(int kind, int first, int second = 0, int third = 0, int fourth = 0)
    {
        var (one, two) = (((ulong)(uint)first << 32) | (uint)second, ((ulong)(uint)third << 32) | (uint)fourth);
        var salt = SeededRandom.Mix((ulong)kind + 0x9E3779B97F4A7C15);
        return new(SeededRandom.Mix(SeededRandom.Mix(one + salt) ^ two), SeededRandom.Mix(SeededRandom.Mix(two - salt) + ~one));
    }

    public static Fingerprint Of(in Constraint constraint) => Of((int)constraint.Kind, constraint.Vertex, constraint.First, constraint.Last, constraint.Source);

    public static Fingerprint OfAgent(int agent) => Of(-1, agent);

    public static Fingerprint Of(in Conflict conflict) => Of(-2, conflict.Vertex, conflict.Source, conflict.Time);

    /// <summary>Closes the set, so that it can be a member of another without their members mixing.</summary>
    public Fingerprint Sealed() => new(SeededRandom.Mix(Low ^ (High >> 1)), SeededRandom.Mix(High + (Low << 1)));

    public override int GetHashCode() => (int)Low;
}
