using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistributedMapf.Fleet.Routes;

/// <summary>A set of visits' ids, which is listed and emptied in time by its size.</summary>
internal sealed class VisitSet
{
    private readonly List<int> members = [];
    private bool[] isMember = [];

    public ReadOnlySpan<int> Members => CollectionsMarshal.AsSpan(members);

    /// <summary><see cref="Visit.None"/> is ignored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int visit)
    {
        if (visit == Visit.None)
            return;
        if (visit >= isMember.Length)
            Array.Resize(ref isMember, 2 * (visit + 1));
        if (isMember[visit])
            return;
        isMember[visit] = true;
        members.Add(visit);
    }

    public void Clear()
    {
        foreach (var visit in Members)
            isMember[visit] = false;
        members.Clear();
    }
}
