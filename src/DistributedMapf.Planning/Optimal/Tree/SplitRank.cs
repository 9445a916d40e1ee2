using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>Ranks splits by three criteria in turn, in one number. More is better.</summary>
internal readonly struct SplitRank
{
    private const int CriterionBits = 20;
    private const int MostPerCriterion = (1 << CriterionBits) - 1;

    /// <summary>A criterion that does not fit, such as the gain of a child that has no path, is clamped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SplitRank(int first, int second, int third)
    {
        Debug.Assert(first >= 0 && second >= 0 && third >= 0, "No criterion is negative.");
        Packed = ((long)Math.Min(first, MostPerCriterion) << (2 * CriterionBits))
            + ((long)Math.Min(second, MostPerCriterion) << CriterionBits)
            + Math.Min(third, MostPerCriterion);
    }

    public long Packed { get; }
}
