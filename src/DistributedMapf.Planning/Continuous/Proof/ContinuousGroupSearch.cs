using DistributedMapf.Planning.Sharing;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// One worker's part of the search for a group's optimal plan: some of the constraint tree and, for a small group, a
/// joint search that takes turns with it by counted work. Whichever finishes first settles the group.
/// </summary>
internal sealed class ContinuousGroupSearch : IGroupSearch<ContinuousNode, TimedPath>
{
    /// <summary>The tree does this much work alone, as it settles most groups sooner.</summary>
    private const long TreeHeadStart = 2_000;

    /// <summary>After that, the tree does this many times as much work as the joint search.</summary>
    private const int TreeWorkPerJointWork = 2;

    private readonly Pathfinder pathfinder;
    private readonly Reasoning reasoning;
    private ContinuousJointSearch? joint;
    private bool mayRunJointSearch;

    // How much work the tree has done beyond its share. While that is positive, it is the joint search's turn.
    private long treeLead;

    public ContinuousGroupSearch(
        Pathfinder pathfinder,
        RouteIndex routeIndex,
        DiscConstraints kind,
        Reasoning reasoning)
    {
        this.pathfinder = pathfinder;
        this.reasoning = reasoning;
        var splitter = new ContinuousSplitter(pathfinder.Collisions, kind);
        var pairs = reasoning.Heuristic == Heuristic.None
            ? null
            : new ContinuousPairSolver(pathfinder, splitter, reasoning);
        Tree = new(pathfinder, routeIndex, splitter, reasoning, pairs);
    }

    public ContinuousTreeSearch Tree { get; }

    public long Bound => Tree.Bound;

    public long Ceiling
    {
        get => Tree.Ceiling;
        set => Tree.Ceiling = value;
    }

    public bool RunsJointSearch { get; set; }

    public bool IsSettled => joint is { IsFinished: true };

    public bool IsDone => IsSettled || Tree.IsDone;

    /// <summary>The best plan found here, a route for each member; null if there is none.</summary>
    public Route[]? Solution => IsSettled ? joint?.Solution : Tree.Solution?.Routes.OfType<Route>().ToArray();

    /// <summary>Turns to a group, with no open node yet.</summary>
    public void Begin(int[] members)
    {
        Tree.Begin(members);
        DropJointSearch();
        mayRunJointSearch = reasoning.JointSearch && members.Length <= ContinuousJointSearch.MostAgents;
        treeLead = -TreeHeadStart;
    }

    /// <param name="bound">What the members are known to cost at least.</param>
    /// <param name="presentRoutes">Their present routes, if they have any.</param>
    public ContinuousNode Root(long bound, Route?[]? presentRoutes)
    {
        var states = Array.ConvertAll(Tree.Members, pathfinder.Root);
        return new(null, states, new Route[states.Length], bound) { Hints = presentRoutes };
    }

    public void Step()
    {
        var workBefore = pathfinder.Meter.Work;
        var isJointTurn = RunsJointSearch && mayRunJointSearch && treeLead > 0;
        if (!isJointTurn)
        {
            Tree.Step();
            treeLead += pathfinder.Meter.Work - workBefore;
            return;
        }

        joint ??= new(pathfinder, Tree.Members);
        joint.Step();
        treeLead -= TreeWorkPerJointWork * (pathfinder.Meter.Work - workBefore);
        if (!joint.IsFinished && joint.HasGivenUp)
            DropJointSearch();
    }

    public TimedPath[] BestPlan() => Array.ConvertAll(Solution ?? [], route => route.ToTimedPath(pathfinder.Graph));

    public ContinuousNode Pop() => Tree.Pop();

    public void Push(ContinuousNode node) => Tree.Push(node);

    public SerializedNodes Serialize(List<ContinuousNode> nodes) => ContinuousNodeSerializer.Serialize(nodes);

    public void PushAll(SerializedNodes nodes) => ContinuousNodeSerializer.Deserialize(nodes, pathfinder, Tree);

    public SerializedNodes Snapshot(int mostNodes) => ContinuousNodeSerializer.Snapshot(Tree.Open, mostNodes);

    private void DropJointSearch()
    {
        if (joint is not null)
            pathfinder.Meter.Charge(-joint.Bytes);
        joint = null;
        mayRunJointSearch = false;
    }
}
