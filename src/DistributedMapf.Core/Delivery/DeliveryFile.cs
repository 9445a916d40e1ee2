using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>Reads and writes sites, task tables and schedules. A file is written whole or not at all.</summary>
public static class DeliveryFile
{
    /// <summary>Reads a <c>dmapf-site</c> file.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Site ReadSite(string path) => SiteJson.Read(InputFile.Read(path, DeliveryLimits.InputBytes));

    /// <summary>Reads a site and a table of its tasks.</summary>
    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static DeliveryProblem ReadProblem(string sitePath, string tasksPath)
    {
        var site = ReadSite(sitePath);
        return TaskTable.Read(InputFile.Read(tasksPath, DeliveryLimits.InputBytes), site);
    }

    /// <summary>Reads a <c>dmapf-schedule</c> file.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Schedule ReadSchedule(string path) => ScheduleJson.Read(InputFile.Read(path));

    /// <summary>Writes a <c>dmapf-site</c> file.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteSite(Site site, string path)
    {
        ArgumentNullException.ThrowIfNull(site);
        OutputFile.Write(path, stream => SiteJson.Write(site, stream));
    }

    /// <summary>Writes a task table as comma-separated values.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteTasks(IReadOnlyList<DeliveryTask> tasks, string path)
    {
        ArgumentNullException.ThrowIfNull(tasks);
        OutputFile.WriteText(path, writer => TaskTable.Write(tasks, writer));
    }

    /// <summary>Writes a <c>dmapf-schedule</c> file.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void WriteSchedule(Schedule schedule, string path)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        OutputFile.Write(path, stream => ScheduleJson.Write(schedule, stream));
    }
}
