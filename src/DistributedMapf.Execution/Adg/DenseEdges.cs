using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// The two constructions that keep every dependency (Dunkel, Algorithms 1 and 2): an action depends on each action of
/// another agent that starts at its goal, no later than itself. An action is named by the visit at which it ends.
/// </summary>
internal sealed class DenseEdges
{
    private readonly RouteSet routes;

    // By place: the actions that start there. Null for the exhaustive construction, which looks at all actions.
    private readonly SparseRows<int>? startingAt;

    public DenseEdges(RouteSet routes, bool partition)
    {
        this.routes = routes;
        if (!partition)
            return;
        startingAt = new(routes.Places.Count, rows =>
        {
            for (var action = 0; action < routes.VisitCount; action++)
            {
                if (!routes.IsStart(action))
                    rows.Add(routes.PlaceOf[action - 1], action);
            }
        });
    }

    public static GraphEdge[] Read(RouteSet routes, IEnumerable<byte[]> replies)
    {
        List<GraphEdge> edges = [];
        foreach (var reply in replies)
        {
            using var reader = Wire.Open(reply);
            while (reader.BaseStream.Position < reply.Length)
            {
                var dependency = Dependency.Read(reader);
                edges.Add(routes.Edge(dependency.Prerequisite, dependency.Action));
            }
        }

        return [.. edges];
    }

    public void WriteDependencies(int action, BinaryWriter writer)
    {
        if (routes.IsStart(action))
            return;
        var goal = routes.PlaceOf[action];
        if (startingAt is not null)
        {
            foreach (var candidate in startingAt[goal])
                WriteIfEarlier(candidate, action, writer);
            return;
        }

        var placeOf = routes.PlaceOf;
        for (var other = 1; other < placeOf.Length; other++)
        {
            if (placeOf[other - 1] == goal && !routes.IsStart(other))
                WriteIfEarlier(other, action, writer);
        }
    }

    private void WriteIfEarlier(int candidate, int action, BinaryWriter writer)
    {
        if (routes.AgentOf[candidate] == routes.AgentOf[action] || routes.TimeOf[candidate] > routes.TimeOf[action])
            return;
        new Dependency(Prerequisite: candidate, action).Write(writer);
    }

    /// <summary>One item of a reply: an action cannot start until another has ended.</summary>
    private readonly record struct Dependency(int Prerequisite, int Action)
    {
        public static Dependency Read(BinaryReader reader) =>
            new(Prerequisite: reader.ReadInt(), Action: reader.ReadInt());

        public void Write(BinaryWriter writer)
        {
            writer.WriteNumber(Prerequisite);
            writer.WriteNumber(Action);
        }
    }
}
