namespace DistributedMapf.Planning.Continuous;

/// <summary>Solves one group: by its tree and, if it is small, by its joint states in turns. The first to finish wins.</summary>
internal sealed class GroupSearch
{
    /// <summary>The tree works alone for this long, as it settles most groups sooner.</summary>
    private const long HeadStart = 2_000;

    private readonly Pathfinder paths;
    private readonly Reasoning reasoning;
    private JointSearch? joint;
    private bool hasJointEnded;
    private long lead;

    public GroupSearch(Pathfinder paths, Traffic traffic, DiscConstraints kind, Reasoning reasoning)
    {
        (this.paths, this.reasoning) = (paths, reasoning);
        var splitter = new Splitter(paths.Hazards, kind);
        Tree = new(paths, traffic, splitter, reasoning, reasoning.Heuristic == Heuristic.None ? null : new(paths, splitter, reasoning));
    }

    public TreeSearch Tree { get; }

    /// <summary>Whether this worker is the one that searches the joint states.</summary>
    public bool RunsJoint { get; set; }

    /// <summary>Whether the joint search has finished, which settles the whole group and not only this worker's nodes.</summary>
    public bool IsSettled => joint?.IsSettled == true;

    public bool IsDone => IsSettled || Tree.IsDone;

    /// <summary>The best plan found here, a route for each member; null if there is none.</summary>
    public Route[]? Solution => IsSettled ? joint?.Solution : Tree.Solution?.Routes.OfType<Route>().ToArray();

    public void Begin(int[] members)
    {
        Tree.Begin(members);
        DropJoint();
        (hasJointEnded, lead) = (!reasoning.JointSearch || members.Length > JointSearch.MostAgents, -HeadStart);
    }

    /// <param name="floor">What the members are known to cost at least.</param>
    /// <param name="present">Their present routes.</param>
    public Node Root(long floor, Route?[]? present) => new(null, Array.ConvertAll(Tree.Members, paths.Root), new Route[Tree.Members.Length], floor) { Hints = present };

    public void Step()
    {
        var before = paths.Meter.Work;
        if (!RunsJoint || hasJointEnded || lead <= 0)
        {
            Tree.Step();
            lead += paths.Meter.Work - before;
            return;
        }

        joint ??= new(paths, Tree.Members);
        joint.Step();
        lead -= 2 * (paths.Meter.Work - before);
        if (!joint.IsSettled && joint.HasGivenUp)
            DropJoint();
    }

    private void DropJoint()
    {
        paths.Meter.Charge(-joint?.Bytes ?? 0);
        (joint, hasJointEnded) = (null, true);
    }
}
