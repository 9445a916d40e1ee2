using DistributedMapf.Formats;

namespace DistributedMapf;

/// <summary>
/// The forms in which a plan can be written. Only JSON holds continuous plans, and says whether agents vanish.
/// </summary>
public enum PlanFormat
{
    /// <summary><c>dmapf-plan</c> JSON.</summary>
    Json,

    /// <summary>
    /// Lines like <c>Agent 0: (row,col)-></c>, as CBSH2-RTC writes them. Grids only; agents are named by index.
    /// </summary>
    Paths,

    /// <summary>
    /// A line for each step, as LaCAM writes and mapf-visualizer plays. Grids only; agents are named by index.
    /// </summary>
    Lacam,

    /// <summary>The YAML schedule of libMultiRobotPlanning.</summary>
    LibMrp,

    /// <summary>A row for the MAPF tracker. Grids only; it holds moves, and is read back with its problem.</summary>
    Tracker,
}

/// <summary>Reads and writes plan files.</summary>
public static class PlanFile
{
    /// <summary>Reads a plan in any known format but the tracker's, told apart by content.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Plan Read(string path) => Read(InputFile.Read(path), null);

    /// <summary>
    /// Reads a plan in any known format. The problem supplies the starts and the order of the agents where the format
    /// does not; the plan is not validated.
    /// </summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static Plan Read(string path, Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Read(InputFile.Read(path), new(problem.Agents.Count, _ => problem));
    }

    /// <summary>Writes a plan, whole or not at all.</summary>
    /// <exception cref="InputException">The format cannot hold this plan, or the path names a folder.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(Plan plan, string path, PlanFormat format = PlanFormat.Json) =>
        Write(plan, path, format, new());

    internal static Plan Read(InputFile input, PlanContext? context)
    {
        var file = input.SheetWhere(Recognises);
        var plan = FileKinds.Of(file) switch
        {
            FileKind.Json => PlanJson.Read(file),
            FileKind.Paths => PathsText.Read(file, context),
            FileKind.Lacam => LacamText.Read(file),
            FileKind.Yaml => LibMrpSchedule.Read(file, context),
            FileKind.Tracker => TrackerCsv.Read(file, context),
            FileKind.Unknown =>
                throw WrongFile.Fault(
                    file, "a plan", "a plan is dmapf-plan JSON, or lines like 'Agent 0: (row,col)->(row,col)'"),
            _ => throw WrongFile.Fault(file, "a plan"),
        };
        for (var agent = 0; agent < plan.Paths.Length; agent++)
            Limits.CheckPath(plan.Paths[agent].Length - 1, file.Name, plan.Origin?.Lines[agent]);
        plan.SkippedInput = file.Warnings.All;
        return plan;
    }

    internal static bool Recognises(InputFile file) => FileKinds.Of(file) switch
    {
        FileKind.Json or FileKind.Paths or FileKind.Lacam or FileKind.Tracker => true,
        FileKind.Yaml => HoldsPlan(YamlNode.Parse(file)),
        _ => false,
    };

    /// <summary>Refuses a format that cannot hold such a plan. Call it before a long search.</summary>
    internal static void Check(PlanFormat format, bool isContinuous, bool isOnGrid)
    {
        var name = format.ToString().ToLowerInvariant();
        if (!Enum.IsDefined(format))
            throw new InputException($"there is no plan format {format}");
        if (isContinuous && format != PlanFormat.Json)
            throw new InputException($"the {name} format holds no times; write a continuous plan as JSON");
        if (!isOnGrid && format is not (PlanFormat.Json or PlanFormat.LibMrp))
        {
            throw new InputException(
                $"the {name} format holds grid cells only; write a roadmap's plan as JSON or libmrp");
        }
    }

    internal static void Write(Plan plan, string path, PlanFormat format, PlanSources sources)
    {
        ArgumentNullException.ThrowIfNull(plan);
        if (format == PlanFormat.Json)
        {
            OutputFile.Write(path, stream => PlanJson.Write(plan, stream));
            return;
        }

        var isOnGrid = Enumerable.Range(0, plan.Places.Count).All(id => plan.Places[id].Name is null);
        Check(format, plan.IsContinuous, isOnGrid);
        OutputFile.WriteText(path, format switch
        {
            PlanFormat.Paths => writer => PathsText.Write(plan, writer),
            PlanFormat.Lacam => writer => LacamText.Write(plan, sources, writer),
            PlanFormat.LibMrp => writer => LibMrpSchedule.Write(plan, writer),
            _ => writer => TrackerCsv.Write(plan, sources, writer),
        });
    }

    private static bool HoldsPlan(YamlNode root)
    {
        return (root["schedule"] ?? root["statistics"]) is not null;
    }
}
