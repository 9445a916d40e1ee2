using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>The forms in which a graph can be written.</summary>
public enum GraphFormat
{
    /// <summary><c>dmapf-graph</c> JSON.</summary>
    Json,

    /// <summary>Graphviz DOT, to draw. It cannot be read back.</summary>
    Dot,
}

/// <summary>Reads and writes graph files.</summary>
public static class GraphFile
{
    /// <summary>
    /// Reads a <c>dmapf-graph</c> file and checks its form. Whether it is safe is checked when it is run.
    /// </summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static ExecutionGraph Read(string path) => GraphJson.Read(InputFile.Read(path));

    /// <summary>Writes a graph, whole or not at all.</summary>
    /// <exception cref="InputException">The path names a folder.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(ExecutionGraph graph, string path, GraphFormat format = GraphFormat.Json)
    {
        ArgumentNullException.ThrowIfNull(graph);
        if (format == GraphFormat.Json)
            OutputFile.Write(path, stream => GraphJson.Write(graph, stream));
        else
            OutputFile.WriteText(path, writer => GraphDot.Write(graph, writer));
    }
}
