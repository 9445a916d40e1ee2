using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// The two constructions that keep every dependency (Dunkel, Algorithms 1 and 2): an action depends on each action of
/// another agent that starts at its goal, no later than itself. An action is named by the visit at which it ends.
/// </summary>
internal sealed class DenseEdges
{
    private readonly RouteSet routes;
    private readonly Rows<int>? startingAt;

    public DenseEdges(RouteSet routes, bool partition)
    {
        this.routes = routes;
        startingAt = !partition ? null : new(routes.Places.Count, rows =>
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
                edges.Add(routes.Edge(reader.ReadInt(), reader.ReadInt()));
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
        writer.WriteNumber(candidate);
        writer.WriteNumber(action);
    }
}
