namespace DistributedMapf.Contracts;

/// <summary>
/// One agent's places as they travel. Clients of earlier releases read this form, so it never changes.
/// </summary>
/// <param name="Cells">The x and then the y of each place, which count only on a grid.</param>
/// <param name="Names">The name of each place on a roadmap; null for a cell of a grid.</param>
[GenerateSerializer, Immutable, Alias("route")]
internal sealed record AgentRoute(int[] Cells, string?[] Names)
{
    public static AgentRoute Of(IReadOnlyList<Place> places)
    {
        var route = new AgentRoute(new int[2 * places.Count], new string?[places.Count]);
        for (var index = 0; index < places.Count; index++)
        {
            route.Cells[2 * index] = places[index].X;
            route.Cells[(2 * index) + 1] = places[index].Y;
            route.Names[index] = places[index].Name;
        }

        return route;
    }

    public Place[] ToPlaces() => [.. Enumerable.Range(0, Names.Length).Select(PlaceAt)];

    private Place PlaceAt(int index) =>
        Names[index] is { } name ? new(name) : new(Cells[2 * index], Cells[(2 * index) + 1]);
}
