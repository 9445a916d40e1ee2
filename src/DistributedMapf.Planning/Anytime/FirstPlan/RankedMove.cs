using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// A move that <see cref="Pibt"/> may choose, packed so that one comparison orders moves by regret, then by a random
/// number, and then by vertex.
/// </summary>
internal readonly struct RankedMove
{
    /// <summary>The random number must be below this.</summary>
    public const int TieBreaks = 1 << TieBreakBits;

    private const int VertexBits = 32;
    private const int TieBreakBits = 10;
    private const int RegretBits = 63 - TieBreakBits - VertexBits;

    private readonly long packed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RankedMove(int regret, int tieBreak, int vertex)
    {
        Debug.Assert(Math.Abs(regret) < 1 << RegretBits, "The regret fits its bits.");
        Debug.Assert(tieBreak is >= 0 and < TieBreaks, "The random number fits its bits.");
        packed = ((((long)regret << TieBreakBits) + tieBreak) << VertexBits) | (uint)vertex;
    }

    public int Vertex => (int)packed;

    public bool IsWorseThan(RankedMove other) => packed > other.packed;
}
