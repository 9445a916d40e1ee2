using DistributedMapf.Planning.Anytime.Guidance;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// <see cref="Lacam"/> that avoids congestion. It first lets a <see cref="TrafficFlow"/> set the edge costs, then
/// builds each agent's table of the costs to its goal, and then searches with the agents guided by those tables.
/// </summary>
internal sealed class GuidedLacam(
    Problem problem,
    PackedDistanceTables distances,
    TrafficFlow traffic,
    SeededRandom random) : IPlanAttempt
{
    private readonly List<PackedDistanceTable> tables = [];
    private Lacam? lacam;

    public bool IsFinished => lacam is { IsFinished: true };

    public int[][]? Paths => lacam?.Paths;

    public long Bytes => TableBytes + (lacam?.Bytes ?? 0);

    private long TableBytes => tables.Count == 0 ? 0 : tables.Count * tables[0].Bytes;

    public void Step(long ceiling, CancellationToken cancellation)
    {
        var nextAgent = tables.Count;
        if (!traffic.IsFinished)
            traffic.Step();
        else if (nextAgent < problem.Goals.Length)
            tables.Add(traffic.EdgeCosts.TableTo(problem.Goals[nextAgent], problem.Starts[nextAgent]));
        else if (lacam is null)
            lacam = new(problem, new MoveGuide(distances, traffic.EdgeCosts, tables), random);
        else
            lacam.Step(ceiling, cancellation);
    }
}
