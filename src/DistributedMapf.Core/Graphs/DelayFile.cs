using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>Reads and writes <c>dmapf-delays</c> files.</summary>
public static class DelayFile
{
    /// <summary>Reads one run's delays. Whether they fit a graph is checked when it is run.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static RecordedDelays Read(string path) => DelayJson.Read(InputFile.Read(path));

    /// <summary>Writes one run's delays, whole or not at all.</summary>
    /// <exception cref="InputException">The path names a folder.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(RecordedDelays delays, string path)
    {
        ArgumentNullException.ThrowIfNull(delays);
        OutputFile.Write(path, stream => DelayJson.Write(delays, stream));
    }
}
