using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Search;

/// <summary>
/// Orders the nodes of <see cref="AvoidingSearch"/> by the weight of their conflicts, then by estimated cost, and then
/// by a tie-break, in one number. Less is better.
/// </summary>
internal readonly struct ConflictKey
{
    private const int TieBreakBits = 10;
    private const int CostBits = 28;
    private const int ConflictBits = 63 - CostBits - TieBreakBits;
    private const int MostTieBreak = (1 << TieBreakBits) - 1;

    /// <param name="conflicts">The weight of the conflicts so far.</param>
    /// <param name="cost">The estimated cost, which is below <see cref="Time.Never"/>.</param>
    /// <param name="tieBreak">A number that does not fit is clamped.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ConflictKey(int conflicts, int cost, int tieBreak)
    {
        Debug.Assert(conflicts is >= 0 and < 1 << ConflictBits, "The conflicts fit their bits.");
        Debug.Assert(cost is >= 0 and < 1 << CostBits, "The cost fits its bits.");
        Debug.Assert(tieBreak >= 0, "The tie-break is not negative.");
        Packed = ((long)conflicts << (CostBits + TieBreakBits))
            + ((long)cost << TieBreakBits)
            + Math.Min(tieBreak, MostTieBreak);
    }

    public long Packed { get; }
}
