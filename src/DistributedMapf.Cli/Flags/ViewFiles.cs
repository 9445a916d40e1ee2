using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>The files that <c>view</c> is given, each in its role.</summary>
internal sealed record ViewFiles(string? Map, string? Agents, string? Plan, string? Graph, string? Schedule)
{
    /// <summary>Whether <see cref="Map"/> is a delivery site, and <see cref="Agents"/> its tasks.</summary>
    public bool IsSite { get; private init; }

    private IEnumerable<string> All => new[] { Map, Agents, Plan, Graph, Schedule }.OfType<string>();

    public string Title => Path.GetFileNameWithoutExtension(All.First());

    /// <summary>
    /// Gives its role to a plan, graph or schedule that was named without its flag, and tells a site from a map.
    /// </summary>
    /// <exception cref="InputException">The files do not go together.</exception>
    public ViewFiles Sorted()
    {
        if (!All.Any())
        {
            throw new InputException(
                "name what to show: a map with --plan PLAN, a plan or a graph alone, "
                + "or a site and its tasks with --schedule SCHEDULE");
        }

        var format = FormatOf(Map);
        var files = (this with { Agents = null }).InRole(Agents, FormatOf(Agents)) ?? this;
        if (files.Agents is null)
            files = (files with { Map = null }).InRole(Map, format) ?? files;

        // As with validate, --plan may name a schedule.
        if (format == "dmapf-site" && files.Schedule is null)
            files = files with { Schedule = files.Plan, Plan = null };
        if (files.Schedule is not null && files.Map is null)
        {
            throw new InputException(
                "a schedule holds no positions, so name its site too: dmapf view SITE TASKS --schedule SCHEDULE");
        }

        if (files.Schedule is not null && (files.Plan ?? files.Graph) is not null)
            throw new InputException("a schedule is shown on its own; leave out --plan and --graph");
        return files with { IsSite = format == "dmapf-site" || files.Schedule is not null };
    }

    /// <summary>
    /// What one of our JSON files says that it is. A plan in another tool's form counts as a plan of ours.
    /// </summary>
    private static string? FormatOf(string? path)
    {
        // A pipe has no length, and must be left to be read once.
        if (!File.Exists(path))
            return null;
        var target = File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
        if (target is not FileInfo { Exists: true, Length: > 0 })
            return null;
        var file = InputFile.Read(path);
        return FileKinds.FormatOf(file) ?? (PlanFile.Recognises(file) ? "dmapf-plan" : null);
    }

    /// <summary>
    /// These files, with that one as the plan, graph or schedule; null unless it is one whose role is free.
    /// </summary>
    private ViewFiles? InRole(string? path, string? format) => format switch
    {
        "dmapf-plan" when Plan is null => this with { Plan = path },
        "dmapf-graph" when Graph is null => this with { Graph = path },
        "dmapf-schedule" when Schedule is null => this with { Schedule = path },
        _ => null,
    };
}
