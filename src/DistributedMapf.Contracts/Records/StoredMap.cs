using System.Collections;
using System.Text.Json;

namespace DistributedMapf.Contracts;

/// <summary>
/// A map in a record: a grid as one bit for each cell, or a roadmap as names, edges and any positions. Reading goes
/// through the public factories, so it makes every check that they make.
/// </summary>
internal sealed record StoredMap(StoredMap.StoredGrid? Grid, StoredMap.StoredRoadmap? Roadmap)
{
    public static StoredMap Of(Map map) =>
        map.IsGrid ? new(StoredGrid.Of(map), Roadmap: null) : new(Grid: null, StoredRoadmap.Of(map));

    public static int RequireVertex(int vertex, int count) =>
        (uint)vertex < count ? vertex : throw new JsonException($"there is no vertex {vertex}");

    public static string RequireName(string? name) => name ?? throw new JsonException("a name is missing");

    public Map ToMap() => Grid?.ToMap() ?? Roadmap?.ToMap() ?? throw new JsonException("the map is missing");

    /// <summary>The cells are numbered row by row, and each byte holds eight of them from its lowest bit up.</summary>
    internal sealed record StoredGrid(int Width, int Height, byte[] Free)
    {
        public static StoredGrid Of(Map map)
        {
            var cells = map.Width * map.Height;
            var free = new byte[(cells + 7) / 8];
            for (var cell = 0; cell < cells; cell++)
            {
                if (map.VertexAt(cell % map.Width, cell / map.Width) >= 0)
                    free[cell / 8] |= (byte)(1 << (cell % 8));
            }

            return new(map.Width, map.Height, free);
        }

        public Map ToMap()
        {
            var cells = (long)Width * Height;
            if (cells is < 1 or > Limits.MapCells || (cells + 7) / 8 != Free.Length)
            {
                throw new JsonException(
                    $"a grid of {Width} x {Height} needs one bit for each of 1 to {Limits.MapCells} cells");
            }

            var free = new bool[Free.Length * 8];
            new BitArray(Free).CopyTo(free, 0);
            return Map.Grid(Width, Height, free.AsSpan(0, (int)cells));
        }
    }

    internal sealed record StoredRoadmap(string[] Vertices, int[] From, int[] To, Point[]? Positions = null)
    {
        public static StoredRoadmap Of(Map map)
        {
            var vertices = Enumerable.Range(0, map.PlaceCount);
            return new(
                Vertices: [.. vertices.Select(vertex => map.PlaceOf(vertex).ToString())],
                From: [.. vertices.SelectMany(vertex => Enumerable.Repeat(vertex, map.Successors[vertex].Length))],
                To: map.Successors.Targets,
                Positions: map.HasPositions ? [.. vertices.Select(map.PositionOf)] : null);
        }

        public Map ToMap()
        {
            if (From.Length != To.Length)
                throw new JsonException("each edge needs two ends");
            if (Positions is not null && Positions.Length != Vertices.Length)
                throw new JsonException("each vertex needs a position, or none");
            var names = Vertices.Select(RequireName);
            var edges = From.Zip(To, (from, to) => (NameOf(from), NameOf(to)));
            return Positions is null ? Map.Roadmap(names, edges) : Map.Roadmap(names.Zip(Positions), edges);
        }

        private string NameOf(int vertex) => Vertices[RequireVertex(vertex, Vertices.Length)];
    }
}
