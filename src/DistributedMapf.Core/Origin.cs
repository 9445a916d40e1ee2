namespace DistributedMapf;

/// <summary>
/// The file that a list of agents came from and the line of each, so that later checks can point there.
/// </summary>
internal sealed record Origin(string File, IReadOnlyList<int> Lines)
{
    public static InputException Fault(Origin? origin, int agent, string cause) =>
        new(cause, origin?.File, origin?.Lines[agent]);
}
