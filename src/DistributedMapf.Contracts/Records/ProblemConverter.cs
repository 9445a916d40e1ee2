using System.Collections;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace DistributedMapf.Contracts;

/// <summary>
/// Writes a grid as one bit for each cell, a roadmap as names, edges and any positions, and agents by vertex number. Reading goes
/// through the public factories, so it makes every check that they make.
/// </summary>
internal sealed class ProblemConverter : JsonConverter<Problem>
{
    public override Problem Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var form = JsonSerializer.Deserialize<Form>(ref reader, options) ?? throw new JsonException("the problem is missing");
        var map = form.Grid?.ToMap() ?? form.Roadmap?.ToMap() ?? throw new JsonException("the problem has no map");
        if (form.Starts.Length != form.Names.Length || form.Goals.Length != form.Names.Length)
            throw new JsonException("each agent needs a name, a start and a goal");
        return new(map, form.Names.Select((name, agent) => new Agent(Named(name), PlaceOf(form.Starts[agent]), PlaceOf(form.Goals[agent]))), form.Rules);

        Place PlaceOf(int vertex) => map.PlaceOf(InRange(vertex, map.PlaceCount));
    }

    public override void Write(Utf8JsonWriter writer, Problem value, JsonSerializerOptions options)
    {
        var map = value.Map;
        var form = new Form(map.IsGrid ? Grid.Of(map) : null, map.IsGrid ? null : Roadmap.Of(map), [.. value.Agents.Select(agent => agent.Name)], value.Starts, value.Goals, value.Rules);
        JsonSerializer.Serialize(writer, form, options);
    }

    private static int InRange(int vertex, int count) => (uint)vertex < count ? vertex : throw new JsonException($"there is no vertex {vertex}");

    private static string Named(string? name) => name ?? throw new JsonException("a name is missing");

    private sealed record Form(Grid? Grid, Roadmap? Roadmap, string[] Names, int[] Starts, int[] Goals, Rules Rules);

    private sealed record Grid(int Width, int Height, byte[] Free)
    {
        public static Grid Of(Map map)
        {
            var free = new byte[((map.Width * map.Height) + 7) / 8];
            for (var cell = 0; cell < map.Width * map.Height; cell++)
                free[cell / 8] |= (byte)(map.VertexAt(cell % map.Width, cell / map.Width) < 0 ? 0 : 1 << (cell % 8));
            return new(map.Width, map.Height, free);
        }

        public Map ToMap()
        {
            var cells = (long)Width * Height;
            if (cells is < 1 or > Limits.MapCells || (cells + 7) / 8 != Free.Length)
                throw new JsonException($"a grid of {Width} x {Height} needs one bit for each of 1 to {Limits.MapCells} cells");
            var free = new bool[Free.Length * 8];
            new BitArray(Free).CopyTo(free, 0);
            return Map.Grid(Width, Height, free.AsSpan(0, (int)cells));
        }
    }

    private sealed record Roadmap(string[] Vertices, int[] From, int[] To, Point[]? Positions = null)
    {
        public static Roadmap Of(Map map)
        {
            var vertices = Enumerable.Range(0, map.PlaceCount);
            return new(
                [.. vertices.Select(vertex => map.PlaceOf(vertex).ToString())],
                [.. vertices.SelectMany(vertex => Enumerable.Repeat(vertex, map.Successors[vertex].Length))],
                map.Successors.Targets,
                map.HasPositions ? [.. vertices.Select(map.PositionOf)] : null);
        }

        public Map ToMap()
        {
            if (From.Length != To.Length)
                throw new JsonException("each edge needs two ends");
            if (Positions is not null && Positions.Length != Vertices.Length)
                throw new JsonException("each vertex needs a position, or none");
            var edges = From.Zip(To, (from, to) => (Vertices[InRange(from, Vertices.Length)], Vertices[InRange(to, Vertices.Length)]));
            return Positions is null ? Map.Roadmap(Vertices.Select(Named), edges) : Map.Roadmap(Vertices.Select(Named).Zip(Positions), edges);
        }
    }
}
