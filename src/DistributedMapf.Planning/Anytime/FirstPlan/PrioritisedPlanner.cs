using DistributedMapf.Planning.Anytime.Guidance;
using DistributedMapf.Planning.Anytime.Repair;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// Prioritised planning: plans the agents one after another, each around those before it. The nearest to their goals
/// go first, so that few have to wait for others to cross their goals. An agent that finds no path displaces those who
/// block it, and they are planned again right after it.
/// It is not complete, but where there is room its plans are far cheaper than <see cref="Lacam"/>'s.
/// </summary>
internal sealed class PrioritisedPlanner : IPlanAttempt
{
    /// <summary>The delay that an agent accepts before it first displaces others; it doubles each time.</summary>
    private const int FirstAcceptedDelay = 64;

    /// <summary>It gives up once one agent has failed more often than this.</summary>
    private const int MostFailures = 12;

    /// <summary>It also gives up once all failures exceed that by this many for each agent that has a path.</summary>
    private const double MostFailuresPerPath = 0.2;

    private const int TieBreaks = 1024;
    private const int Nobody = -1;

    private readonly Problem problem;
    private readonly PackedDistanceTables distances;
    private readonly SeededRandom random;
    private readonly Timetable timetable;
    private readonly TimetableSearch search;
    private readonly Stack<int> unplanned;
    private readonly int[] failures;

    // The sum of the unplanned agents' distances, which is the least that they will add to the cost.
    private long unplannedDistance;
    private int allFailures;
    private bool hasGivenUp;

    public PrioritisedPlanner(Problem problem, PackedDistanceTables distances, SeededRandom random)
    {
        this.problem = problem;
        this.distances = distances;
        this.random = random;
        timetable = new(problem);
        search = new(problem, distances, timetable, random);
        unplanned = new(Enumerable.Range(0, problem.Starts.Length).OrderByDescending(DistanceOf));
        unplannedDistance = unplanned.Sum(agent => (long)DistanceOf(agent));
        failures = new int[unplanned.Count];
    }

    public bool IsFinished => hasGivenUp || unplanned.Count == 0;

    public int[][]? Paths => unplanned.Count == 0 ? timetable.Paths : null;

    public long Bytes => timetable.Bytes;

    /// <summary>Plans one agent, or makes room for it.</summary>
    public void Step(long ceiling, CancellationToken cancellation)
    {
        var agent = unplanned.Pop();
        var acceptedDelay = FirstAcceptedDelay << failures[agent];
        if (search.Find(agent, DistanceOf(agent) + acceptedDelay, cancellation) is { } path)
        {
            timetable.Add(new(agent, path));
            unplannedDistance -= DistanceOf(agent);
        }
        else
        {
            DisplaceBlockers(agent);
            unplanned.Push(agent);
            failures[agent]++;
            allFailures++;
            var planned = failures.Length - unplanned.Count;
            hasGivenUp = failures[agent] > MostFailures || allFailures > MostFailures + (MostFailuresPerPath * planned);
        }

        hasGivenUp |= timetable.Cost + unplannedDistance >= ceiling;
    }

    private int DistanceOf(int agent) => distances[agent].AtStart;

    /// <summary>
    /// Follows a shortest path of the agent, and displaces those who park on it. If there are none, or the agent has
    /// failed before, it also displaces the first agent that it would collide with on that path.
    /// </summary>
    private void DisplaceBlockers(int agent)
    {
        var unplannedBefore = unplanned.Count;
        var firstInTheWay = Nobody;
        var vertex = problem.Starts[agent];
        for (var time = 1; vertex != problem.Goals[agent]; time++)
        {
            var next = StepTowardsGoal(agent, vertex);
            if (firstInTheWay < 0)
                firstInTheWay = timetable.InTheWay(vertex, next, time);
            Displace(ParkedAt(next));
            vertex = next;
        }

        if (unplanned.Count == unplannedBefore || failures[agent] > 0)
            Displace(firstInTheWay);
    }

    /// <summary>A random successor that is nearer to the goal; if possible, one on which nobody parks.</summary>
    private int StepTowardsGoal(int agent, int vertex)
    {
        var table = distances[agent];
        var best = vertex;
        var bestRank = int.MaxValue;
        foreach (var successor in problem.Map.Successors[vertex])
        {
            var rank = random.Next(TieBreaks) + (ParkedAt(successor) >= 0 ? TieBreaks : 0);
            if (table.Rise(vertex, successor) < 0 && rank < bestRank)
            {
                best = successor;
                bestRank = rank;
            }
        }

        return best;
    }

    private int ParkedAt(int vertex) => timetable.AgentAt(vertex, Time.Never);

    /// <summary>Takes an agent's path out of the timetable, if it has one, so that it is planned again.</summary>
    private void Displace(int agent)
    {
        if (agent < 0)
            return;
        var path = timetable.Remove(agent);
        if (path.Length == 0)
            return;
        unplanned.Push(agent);
        unplannedDistance += DistanceOf(agent);
    }
}
