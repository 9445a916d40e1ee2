using System.Runtime.InteropServices;

namespace DistributedMapf;

/// <summary>
/// Numbers places densely, in the order first seen, so that plans and graphs hold integers and need no map.
/// </summary>
internal sealed class PlaceTable
{
    private readonly List<Place> places = [];
    private readonly Dictionary<long, int> cells = [];
    private readonly Dictionary<string, int> names = new(StringComparer.Ordinal);

    public int Count => places.Count;

    public Place this[int id] => places[id];

    public int IdOf(Place place)
    {
        ref var id = ref place.Name is null
            ? ref CollectionsMarshal.GetValueRefOrAddDefault(cells, KeyOf(place), out var known)
            : ref CollectionsMarshal.GetValueRefOrAddDefault(names, place.Name, out known);
        if (!known)
        {
            Formats.ReadingCost.Take(1, Formats.ReadingCost.Place);
            id = places.Count;
            places.Add(place);
        }

        return id;
    }

    /// <summary>
    /// One number for a cell. The multiplier is above 2^32, so distinct cells have distinct keys. It is not 2^32
    /// itself, since a long's hash is the xor of its halves, and that would be the same for many cells.
    /// </summary>
    private static long KeyOf(Place cell) => (cell.X * 0x1_0001_0001L) + cell.Y;
}
