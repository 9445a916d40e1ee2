using System.Runtime.InteropServices;

namespace DistributedMapf.Fleet.Routes;

/// <summary>
/// The ids of one robot's visits by sequence number, from where it is to where it will rest. Its memory follows what is
/// left of it, however far the robot has come.
/// </summary>
internal sealed class Route(int firstSequence)
{
    private readonly List<int> visits = [];

    // How many at the front of the list are dropped.
    private int dropped;

    public int FirstSequence { get; private set; } = firstSequence;

    public int LastSequence => FirstSequence + Visits.Length - 1;

    public ReadOnlySpan<int> Visits => CollectionsMarshal.AsSpan(visits)[dropped..];

    public int First => visits[dropped];

    public int Last => visits.Count > dropped ? visits[^1] : Visit.None;

    public int this[int sequence] => Visits[sequence - FirstSequence];

    public void Add(int visit) => visits.Add(visit);

    public void RemoveLast() => visits.RemoveAt(visits.Count - 1);

    public void DropFirst()
    {
        FirstSequence++;
        dropped++;
        if (2 * dropped < visits.Count)
            return;
        visits.RemoveRange(0, dropped);
        dropped = 0;
    }
}
