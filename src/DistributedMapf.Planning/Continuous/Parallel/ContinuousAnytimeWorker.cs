using DistributedMapf.Planning.Sharing;
using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

/// <summary>A worker's part in finding a plan and improving it, in continuous time.</summary>
/// <param name="pathfinder">The low level.</param>
/// <param name="settings">Has the seed, and says which sources of plans to use.</param>
/// <param name="randomStream">Gives this worker other random numbers than the rest.</param>
internal sealed class ContinuousAnytimeWorker(Pathfinder pathfinder, ContinuousSettings settings, int randomStream)
{
    private readonly SeededRandom random = RandomFor(settings.Options.Seed, randomStream);
    private PlanFinder? finder;
    private PathTableReplica? bestPlan;
    private PlanImprover? improver;

    // How many agents' distances to their goals are known, and their sum, which is a lower bound.
    private int measuredAgents;
    private long sumOfDistances;

    public ContinuousReply Run(ContinuousRequest request, LeaseTimer timer) =>
        request.Kind == ContinuousRequestKind.FindPlan
            ? new() { Found = FindPlan(request.Ceiling, timer) }
            : new() { Improved = ImprovePlan(request.BestPlanChanges, timer) };

    private static SeededRandom RandomFor(int seed, int stream)
    {
        var highHalf = (ulong)(uint)seed << 32;
        return new(SeededRandom.Mix(highHalf | (uint)stream));
    }

    private FindPlanReply FindPlan(long ceiling, LeaseTimer timer)
    {
        while (measuredAgents < pathfinder.Problem.Starts.Length)
        {
            var distance = pathfinder.DistanceOf(measuredAgents);
            if (distance == Ticks.Never)
                return new() { UnreachableAgent = measuredAgents };
            sumOfDistances += distance;
            measuredAgents++;
            if (timer.IsUp())
                return new() { LowerBound = sumOfDistances };
        }

        finder ??= new(pathfinder, settings, random);
        do
        {
            if (finder.Step(ceiling) is { } routes)
            {
                var plan = Array.ConvertAll(routes, route => route.ToTimedPath(pathfinder.Graph));
                return new() { LowerBound = sumOfDistances, Plan = plan };
            }

            if (finder.IsExhausted && ceiling == Ticks.Never)
                return new() { IsUnsolvable = true };
        }
        while (!timer.IsUp());
        return new() { LowerBound = sumOfDistances };
    }

    private ImprovePlanReply ImprovePlan(PathChange[] changes, LeaseTimer timer)
    {
        bestPlan ??= new(pathfinder, foldsWaits: true);
        improver ??= new(pathfinder, bestPlan.RouteIndex, random);
        bestPlan.Apply(changes);
        bestPlan.ResetIndex();
        if (changes.Length > 0)
            improver.ForgetFailures();
        do
            improver.Step();
        while (!timer.IsUp());
        return new(bestPlan.Commit(), improver.IsStalled);
    }
}
