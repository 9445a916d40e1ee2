using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// Breadth-first search over the joint positions of all agents, from the starts and from the goals at once. Its plan
/// has the least makespan. Where agents have hardly any room, that is close to the least cost, and far below what
/// <see cref="Lacam"/> finds; and the two sides meet after a small part of the states that a proof needs.
/// </summary>
internal sealed class BidirectionalSearch : IPlanAttempt
{
    /// <summary>With more room, a state has too many successors.</summary>
    private const int PlacesPerAgent = 3;

    /// <summary>It gives up after this many moves of single agents, which take several seconds.</summary>
    private const long MostEffort = 400_000_000;

    private const int Forward = 0;
    private const int Backward = 1;

    // This search needs no costs, so it stores in their place the side that has reached each state.
    private readonly JointStates states;

    // By side.
    private readonly JointMoves[] moves;
    private readonly Queue<int>[] frontiers = [new(), new()];
    private readonly long mostBytes;
    private bool isNoLongerNeeded;
    private int side;
    private int leftInLayer;
    private int current;

    public BidirectionalSearch(Problem problem, long mostBytes)
    {
        this.mostBytes = mostBytes;
        states = new(problem.Starts.Length);
        moves =
        [
            new(problem, problem.Map.Successors, problem.Goals, distances: null, Reach),
            new(problem, problem.Map.Predecessors, problem.Starts, distances: null, Reach),
        ];
        frontiers[Forward].Enqueue(states.Improve(problem.Starts, Forward, JointStates.None));
        if (problem.Starts.AsSpan().SequenceEqual(problem.Goals))
            Paths = JointStates.PathsOf([problem.Starts]);
        else
            frontiers[Backward].Enqueue(states.Improve(problem.Goals, Backward, JointStates.None));
    }

    public bool IsFinished => Paths is not null || IsExhausted || IsFull || Effort > MostEffort || isNoLongerNeeded;

    /// <summary>Whether one side has met all of its states, which shows that there is no plan.</summary>
    public bool IsExhausted => Paths is null && !IsFull && Array.Exists(frontiers, frontier => frontier.Count == 0);

    /// <summary>The search gives up once another has found a plan that costs no more than this.</summary>
    public long GoodEnough { get; init; }

    public int[][]? Paths { get; private set; }

    public long Bytes => states.Bytes;

    public long Effort => moves[Forward].Effort + moves[Backward].Effort;

    private bool IsFull => states.Outgrows(mostBytes);

    /// <summary>Agents that vanish have no one last state to search back from.</summary>
    public static bool Suits(Problem problem) =>
        problem.Rules.AtGoal == AtGoal.Stay && JointSpace.IsSmall(problem.Map, problem.Starts, PlacesPerAgent);

    /// <summary>Expands one state. Each layer is taken from the side whose frontier is smaller.</summary>
    public void Step(long ceiling, CancellationToken cancellation)
    {
        isNoLongerNeeded = ceiling <= GoodEnough;
        if (IsFinished)
            return;
        if (leftInLayer == 0)
        {
            side = frontiers[Forward].Count <= frontiers[Backward].Count ? Forward : Backward;
            leftInLayer = frontiers[side].Count;
        }

        leftInLayer--;
        current = frontiers[side].Dequeue();
        moves[side].List(states.Positions(current), least: 0, most: 0, cancellation);
    }

    /// <summary>
    /// Takes in one successor of the current state. If the other side has reached it, that is a plan.
    /// </summary>
    private void Reach(int rise, int paying)
    {
        if (IsFull)
            return;
        var known = states.Find(moves[side].To);
        if (known == JointStates.None)
            frontiers[side].Enqueue(states.Improve(moves[side].To, side, current));
        else if (states.Cost(known) != side)
            Paths ??= side == Forward ? Join(current, known) : Join(known, current);
    }

    private int[][] Join(int fromStarts, int fromGoals)
    {
        var rest = states.StepsTo(fromGoals);
        rest.Reverse();
        return JointStates.PathsOf([.. states.StepsTo(fromStarts), .. rest]);
    }
}
