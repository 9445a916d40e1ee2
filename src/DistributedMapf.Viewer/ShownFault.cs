namespace DistributedMapf.Viewer;

/// <summary>A fault of a plan or of a schedule, with what the page needs to show where and when it is.</summary>
internal sealed record ShownFault(IReadOnlyList<int> Agents, Place? Place, double Time, string Message)
{
    public static ShownFault Of(PlanFault fault) => new(fault.Agents, fault.Place, fault.Time, fault.Message);

    public static ShownFault Of(ScheduleFault fault) =>
        new(fault.Agents, fault.Node is null ? null : new Place(fault.Node), fault.Time, fault.Message);
}
