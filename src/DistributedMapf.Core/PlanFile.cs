using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>The forms in which a plan can be written.</summary>
public enum PlanFormat
{
    /// <summary><c>dmapf-plan</c> JSON.</summary>
    Json,

    /// <summary>Lines like <c>Agent 0: (row,col)-></c>, as CBSH2-RTC writes them. Discrete plans on grids only; agents are named by index.</summary>
    Paths,
}

/// <summary>Reads and writes plan files.</summary>
public static class PlanFile
{
    /// <summary>Reads a plan in any known format, told apart by content.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Plan Read(string path)
    {
        var file = InputFile.Read(path);
        return file.Start[0] == '{' ? PlanJson.Read(file) : PathsText.Read(file);
    }

    /// <summary>Writes a plan, whole or not at all.</summary>
    /// <exception cref="InputException">The format cannot hold this plan, or the path names a folder.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(Plan plan, string path, PlanFormat format = PlanFormat.Json)
    {
        ArgumentNullException.ThrowIfNull(plan);
        if (format == PlanFormat.Json)
            OutputFile.Write(path, stream => PlanJson.Write(plan, stream));
        else
            OutputFile.WriteText(path, writer => PathsText.Write(plan, writer));
    }
}
