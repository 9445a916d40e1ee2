namespace DistributedMapf.Fleet.Repairs;

/// <summary>One of so many workers that repair the same forecast at once.</summary>
internal readonly record struct Share(int Index, int Count)
{
    public static Share Whole => new(Index: 0, Count: 1);
}
