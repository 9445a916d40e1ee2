using System.Globalization;

namespace DistributedMapf.Formats;

/// <summary>
/// The grid maps of the MovingAI benchmarks: a header of <c>type</c>, <c>height</c> and <c>width</c>, then <c>map</c>
/// and the rows.
/// </summary>
internal static class MovingAiMap
{
    public static Map Read(InputFile file)
    {
        var lines = FileKinds.Body(file, mayHoldGrid: true);
        int width = 0, height = 0;
        for (var index = 0; index < lines.Count; index++)
        {
            var (number, text) = lines[index];
            switch (Words.Of(text.ToLowerInvariant()))
            {
                case ["type", ..] or [['#', ..], ..]:
                    break;
                case ["width", var value]:
                    width = GridRows.Size(file, value, number);
                    break;
                case ["height", var value]:
                    height = GridRows.Size(file, value, number);
                    break;
                case ["map"] when width == 0 || height == 0:
                    throw file.Fault($"the header gives no {(width == 0 ? "width" : "height")}", number);
                case ["map"]:
                    return GridRows.Read(file, width, height, number, lines[(index + 1)..]);
                default:
                    throw file.Fault(
                        $"expected a MovingAI map header (type, height, width, map), not {InputFile.Quote(text)}",
                        number);
            }
        }

        throw file.Fault("the header does not end with the line 'map'", lines.LastOrDefault()?.Number);
    }

    public static void Write(Map map, TextWriter writer)
    {
        if (!map.IsGrid)
            throw new InputException("a MovingAI map cannot hold a roadmap; write it as libmrp");
        writer.WriteLine(
            string.Create(CultureInfo.InvariantCulture, $"type octile\nheight {map.Height}\nwidth {map.Width}\nmap"));
        for (var y = 0; y < map.Height; y++)
        {
            for (var x = 0; x < map.Width; x++)
                writer.Write(map.VertexAt(x, y) >= 0 ? '.' : '@');
            writer.WriteLine();
        }
    }
}
