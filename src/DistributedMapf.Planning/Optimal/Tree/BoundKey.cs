using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>Orders tree nodes by lower bound and then by conflicts, in one number. Less is better.</summary>
internal readonly struct BoundKey
{
    private const int ConflictBits = 20;
    private const int BoundBits = 63 - ConflictBits;
    private const int MostConflicts = (1 << ConflictBits) - 1;

    /// <param name="bound">The node's lower bound.</param>
    /// <param name="conflicts">They only break ties, so a number that does not fit is clamped.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BoundKey(long bound, int conflicts)
    {
        Debug.Assert(bound is >= 0 and < 1L << BoundBits, "The bound fits its bits.");
        Packed = (bound << ConflictBits) + Math.Clamp(conflicts, 0, MostConflicts);
    }

    public long Packed { get; }
}
