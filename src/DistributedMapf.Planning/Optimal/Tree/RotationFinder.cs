using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>Finds agents that would have to step at once, each into the place that the next leaves.</summary>
internal static class RotationFinder
{
    /// <summary>
    /// One branch for each member of a ring, forbidding its move; null if there is no ring. The paths must have no
    /// conflict.
    /// </summary>
    public static List<Branch>? Find(NodeView view, LowLevel lowLevel)
    {
        foreach (var agent in view.Members)
        {
            var path = view[agent].Path;
            for (var time = 1; time < path.Length; time++)
            {
                if (path[time] == path[time - 1])
                    continue;

                // A ring is found from its lowest member, so a walk ends at any lower one.
                var ahead = view.Ahead(agent, time);
                while (ahead > agent)
                    ahead = view.Ahead(ahead, time);
                if (ahead == agent)
                    return Branches(view, lowLevel, agent, time);
            }
        }

        return null;
    }

    private static List<Branch> Branches(NodeView view, LowLevel lowLevel, int first, int time)
    {
        List<Branch> branches = [];
        var agent = first;
        do
        {
            var (state, path) = view[agent];
            branches.Add(Branch.Measured(lowLevel, state, [Constraint.Move(path[time - 1], path[time], time)]));
            agent = view.Ahead(agent, time);
        }
        while (agent != first);
        return branches;
    }
}
