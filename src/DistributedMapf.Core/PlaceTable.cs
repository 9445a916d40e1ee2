using System.Runtime.InteropServices;

namespace DistributedMapf;

/// <summary>Numbers places densely, in the order first seen, so that plans and graphs hold integers and need no map.</summary>
internal sealed class PlaceTable
{
    private readonly List<Place> places = [];
    private readonly Dictionary<long, int> cells = [];
    private readonly Dictionary<string, int> names = new(StringComparer.Ordinal);

    public int Count => places.Count;

    public Place this[int id] => places[id];

    public int IdOf(Place place)
    {
        // The odd multiplier keeps keys distinct and spreads them; long's own hash would fold x onto y.
        ref var id = ref place.Name is null
            ? ref CollectionsMarshal.GetValueRefOrAddDefault(cells, (place.X * 0x1_0001_0001L) + place.Y, out var known)
            : ref CollectionsMarshal.GetValueRefOrAddDefault(names, place.Name, out known);
        if (!known)
        {
            Formats.ReadingCost.Take(1, Formats.ReadingCost.Place);
            id = places.Count;
            places.Add(place);
        }

        return id;
    }
}
