using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>The grid maps of the MovingAI benchmarks: a header of <c>type</c>, <c>height</c> and <c>width</c>, then <c>map</c> and the rows.</summary>
internal static class MovingAiMap
{
    private const string Free = ".GSEgse";
    private const string Blocked = "@OTWotw";

    public static Map Read(InputFile file)
    {
        var lines = file.Lines();
        var (width, height, first) = ReadHeader(file, lines);
        var free = new bool[width * height];
        for (var y = 0; y < Math.Min(height, lines.Count - first); y++)
        {
            var (number, row) = lines[first + y];
            if (row.Length != width)
                throw file.Fault($"this row has {row.Length} cells, but the header says width {width}", number);
            for (var x = 0; x < width; x++)
            {
                free[(y * width) + x] = row[x] == '.' || (row[x] != '@' && Free.Contains(row[x]));
                if (!free[(y * width) + x] && row[x] != '@' && !Blocked.Contains(row[x]))
                    throw file.Fault($"unknown cell {InputFile.Quote([row[x]])} at [{x}, {y}]; write . for a free cell and @ for a blocked one", number);
            }
        }

        if (lines.Count - first != height)
            throw file.Fault($"the map has {lines.Count - first} rows, but the header says height {height}", lines[Math.Min(first + height, lines.Count - 1)].Number);
        return Map.Grid(width, height, free);
    }

    public static void Write(Map map, TextWriter writer)
    {
        if (!map.IsGrid)
            throw new InputException("a MovingAI map cannot hold a roadmap");
        writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $"type octile\nheight {map.Height}\nwidth {map.Width}\nmap"));
        for (var y = 0; y < map.Height; y++)
        {
            for (var x = 0; x < map.Width; x++)
                writer.Write(map.VertexAt(x, y) >= 0 ? '.' : '@');
            writer.WriteLine();
        }
    }

    private static (int Width, int Height, int FirstRow) ReadHeader(InputFile file, List<TextLine> lines)
    {
        int width = 0, height = 0;
        for (var index = 0; index < lines.Count; index++)
        {
            var (number, text) = lines[index];
            switch (text.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            {
                case ["type", ..]:
                    break;
                case ["width", var value]:
                    width = Size(value, number);
                    break;
                case ["height", var value]:
                    height = Size(value, number);
                    break;
                case ["map"] when width == 0 || height == 0:
                    throw file.Fault($"the header gives no {(width == 0 ? "width" : "height")}", number);
                case ["map"] when (long)width * height > Limits.MapCells:
                    throw file.Fault($"a map of {width} x {height} is over the limit of {Limits.MapCells} cells", number);
                case ["map"]:
                    return (width, height, index + 1);
                case ["version", ..]:
                    throw file.Fault("this is a scenario, not a map; give the map first", number);
                default:
                    throw file.Fault($"expected a MovingAI map header (type, height, width, map), not {InputFile.Quote(text)}", number);
            }
        }

        throw file.Fault("the header does not end with the line 'map'", lines.LastOrDefault()?.Number);

        int Size(string value, int line) => int.TryParse(value, CultureInfo.InvariantCulture, out var size) && size is > 0 and <= Limits.MapCells
            ? size
            : throw file.Fault($"a size must be a whole number from 1 to {Limits.MapCells}, not {InputFile.Quote(value)}", line);
    }
}
