using System.Diagnostics;

namespace DistributedMapf.Execution;

/// <summary>A change to one group, packed into an int: the group's number in 29 bits, above the change in 2.</summary>
internal readonly record struct LogEntry(int Packed)
{
    private const int ChangeBits = 2;
    private const int ChangeMask = (1 << ChangeBits) - 1;
    private const int MaxGroup = int.MaxValue >> ChangeBits;

    public GroupChange Change => (GroupChange)(Packed & ChangeMask);

    public int Group => Packed >> ChangeBits;

    public static LogEntry Of(GroupChange change, int group)
    {
        Debug.Assert((uint)change <= ChangeMask && (uint)group <= MaxGroup, "The change and the group fit their bits.");
        return new((group << ChangeBits) | (int)change);
    }
}
