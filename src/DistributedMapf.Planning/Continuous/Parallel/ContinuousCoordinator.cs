using DistributedMapf.Planning.Independence;
using DistributedMapf.Planning.Sharing;
using DistributedMapf.Space;
using DistributedMapf.Work;

namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// Runs two searches in continuous time, of which the solver wants one or both. The optimal search is an
/// <see cref="OptimalityProof{TPath}"/>. In the anytime search, every worker looks for a plan on random numbers of its
/// own until there is one, and then one worker improves it. While that plan is far above the lower bound, or
/// improvement has stalled, the search for whole plans goes on. A worker with a part in both searches shares its time
/// between them.
/// </summary>
internal sealed class ContinuousCoordinator : ICoordinator<SolveResult>
{
    /// <summary>From version 2 on, one step of a path may stand for many waits.</summary>
    private const int CheckpointVersion = 2;

    /// <summary>A plan that costs more than this many times the lower bound may well be beaten by a new one.</summary>
    private const double GoodPlanFactor = 1.15;

    /// <summary>
    /// The improving worker's leases come in rounds of this many, of which the last may look for plans.
    /// </summary>
    private const int LeasesPerRound = 4;

    private readonly Problem problem;
    private readonly ContinuousSettings settings;
    private readonly PlanMaker planMaker;
    private readonly TimeProvider time;
    private readonly long startTime;
    private readonly SearchOutcome outcome;
    private readonly FinishingReserve reserve;
    private readonly OptimalityProof<TimedPath> proof;
    private readonly PathTable bestPlan;
    private readonly PathTable groupPlans;
    private readonly LeaseBook<LeasedWork> leases = new();
    private readonly Dictionary<int, WorkerState> workers = [];
    private readonly long[] counts = new long[WorkMeter.CounterCount];
    private AgentGroups groups;
    private int? improvingWorker;
    private int nextRandomStream;
    private bool isImprovementStalled;
    private bool isProofOutOfMemory;

    public ContinuousCoordinator(Problem problem, ContinuousSettings settings, PlanMaker planMaker, TimeProvider time)
    {
        this.problem = problem;
        this.settings = settings;
        this.planMaker = planMaker;
        this.time = time;
        startTime = time.GetTimestamp();
        outcome = new(problem);
        reserve = new(problem, settings.Options, time);
        proof = new(PathTable.Format, outcome);
        bestPlan = new(problem.Starts.Length);
        groupPlans = new(problem.Starts.Length);
        groups = AgentGroups.EachAlone(problem.Starts.Length);
    }

    public bool IsFinished => outcome.HasEnded;

    public JobProgress Progress => new()
    {
        Stage = "solve",
        Done = counts[(int)ContinuousCounter.Expanded],
        LowerBound = MoveGraph.Scale.ToUnits(proof.LowerBound),
        Cost = bestPlan.IsComplete ? MoveGraph.Scale.ToUnits(bestPlan.Cost) : null,
    };

    private long Ceiling => bestPlan.IsComplete ? bestPlan.Cost : Ticks.Never;

    private bool HasGoodPlan => bestPlan.IsComplete && bestPlan.Cost <= GoodPlanFactor * proof.LowerBound;

    /// <summary>Takes up the state in a checkpoint. It must be called before anything else.</summary>
    public void Restore(byte[] checkpoint)
    {
        using var reader = Checkpoint.Open(checkpoint, CheckpointVersion, out _);
        proof.WantsSnapshots = true;
        proof.RaiseBound(reader.ReadLong());
        nextRandomStream = reader.ReadInt();
        groups = AgentGroups.Read(reader);
        AddCounts(reader.ReadList(Wire.ReadLong));
        bestPlan.Read(reader);
        groupPlans.Read(reader);
        var hasTree = reader.ReadBoolean();
        if (hasTree)
            ReadTree(reader);
        UpdateOutcome();
    }

    public byte[] Save() => Checkpoint.Write(
        writer =>
        {
            proof.WantsSnapshots = true;
            writer.WriteNumber(proof.LowerBound);
            writer.WriteNumber(nextRandomStream);
            AgentGroups.Write(writer, groups);
            writer.WriteList(counts, Wire.WriteNumber);
            bestPlan.Write(writer);
            groupPlans.Write(writer);
            OptionalField.Write(writer, proof.Tree, WriteTree);
        },
        CheckpointVersion);

    public void Join(int worker)
    {
        leases.Join(worker);
        workers[worker] = new(nextRandomStream);
        nextRandomStream++;
    }

    public void Lose(int worker)
    {
        leases.Lose(worker, out _);
        workers.Remove(worker);
        bestPlan.Lose(worker);
        groupPlans.Lose(worker);
        proof.Lose(worker);
        if (improvingWorker == worker)
            improvingWorker = null;
    }

    public Lease? Next(int worker)
    {
        if (IsFinished || !leases.IsIdle(worker))
            return null;
        var state = workers[worker];
        var isAnytimeDue = state.TimeInAnytime <= state.TimeInOptimal * settings.AnytimeWeight(HasGoodPlan);
        var request = isAnytimeDue
            ? NextAnytimeRequest(worker) ?? NextOptimalRequest(worker)
            : NextOptimalRequest(worker) ?? NextAnytimeRequest(worker);
        if (request is null)
            return null;
        var number = leases.Issue(worker, new(request, proof.Tree));
        return new(number, request.Encode());
    }

    public void Merge(int worker, long lease, byte[] reply)
    {
        if (IsFinished || !leases.TryReturn(worker, lease, out var work))
            return;
        var answer = ContinuousReply.Decode(reply);
        AddCounts(answer.Counts);
        if (work.Request.IsAnytime)
            workers[worker].TimeInAnytime += answer.Elapsed;
        else
            workers[worker].TimeInOptimal += answer.Elapsed;

        if (answer.IsOutOfMemory)
            MergeOutOfMemory(work.Request);
        else if (answer.Found is { } found)
            MergeFound(found);
        else if (answer.Improved is { } improved)
            MergeImproved(worker, improved);
        else if (answer.Divided is { } divided)
            MergeDivided(worker, divided);
        else if (answer.Tree is { } searched)
            proof.MergeSearch(worker, work.Tree, searched);

        UpdateOutcome();
        if (reserve.IsDue(time.GetElapsedTime(startTime), bestPlan.Steps))
            Stop(StopReason.TimeLimit);
    }

    public void Stop(StopReason reason) => outcome.Stopped(reason);

    public SolveResult Result(TimeSpan elapsed)
    {
        var result = outcome.Result(null, 0, elapsed) with
        {
            LowerBound = MoveGraph.Scale.ToUnits(proof.LowerBound),
            Expanded = counts[(int)ContinuousCounter.Expanded],
            Counters = WorkMeter.ByName(counts),
        };
        if (!bestPlan.IsComplete)
            return result;

        var plan = planMaker.Make(bestPlan.Paths, reserve.Budget(outcome, elapsed, bestPlan.Steps));
        if (PlanValidator.FindFaults(problem, plan).FirstOrDefault() is { } fault)
            throw new InvalidOperationException($"the planner made an invalid plan: {fault.Message}");
        result = result with { Plan = plan };
        return result.Status switch
        {
            SolveStatus.Optimal => result with { LowerBound = plan.Cost },
            SolveStatus.Bounded when !settings.RunsOptimalSearch =>
                result with { Status = SolveStatus.Feasible, Reason = "the greedy search ends with its first plan" },
            SolveStatus.Timeout => result with { Status = SolveStatus.Feasible },
            _ => result,
        };
    }

    private ContinuousRequest? NextAnytimeRequest(int worker)
    {
        if (!settings.RunsAnytimeSearch)
            return null;
        var state = workers[worker];
        var find = new ContinuousRequest(ContinuousRequestKind.FindPlan)
        {
            RandomStream = state.RandomStream,
            Ceiling = Ceiling,
        };
        if (!bestPlan.IsComplete)
            return find;
        improvingWorker ??= worker;
        if (improvingWorker != worker)
            return HasGoodPlan ? null : find;

        var leaseInRound = state.LeasesAsImprover % LeasesPerRound;
        state.LeasesAsImprover++;
        if (leaseInRound >= LeasesPerRound - FindingLeasesPerRound())
            return find;
        state.HasOutdatedPlan = false;
        return new(ContinuousRequestKind.ImprovePlan)
        {
            RandomStream = state.RandomStream,
            BestPlanChanges = bestPlan.TakeChangesFor(worker),
        };
    }

    /// <summary>How many leases of a round the improving worker spends on looking for whole plans.</summary>
    private int FindingLeasesPerRound()
    {
        if (isImprovementStalled)
            return LeasesPerRound - 1;
        var hasOthersToLook = workers.Count > 1;
        return HasGoodPlan || hasOthersToLook ? 0 : 1;
    }

    private ContinuousRequest? NextOptimalRequest(int worker)
    {
        if (!settings.RunsOptimalSearch || isProofOutOfMemory)
            return null;
        if (proof.Tree is null)
        {
            var isBeingDivided = leases.InFlight.Any(work => work.Request.Kind == ContinuousRequestKind.Divide);
            if (isBeingDivided)
                return null;
            return new(ContinuousRequestKind.Divide)
            {
                Groups = groups,
                GroupPlanChanges = groupPlans.TakeChangesFor(worker),
            };
        }

        if (proof.NextSearch(worker, leases.Workers) is not { } tree)
            return null;
        return new(ContinuousRequestKind.SearchTree)
        {
            Tree = tree,
            GroupPlanChanges = groupPlans.TakeChangesFor(worker),
        };
    }

    private void MergeOutOfMemory(ContinuousRequest request)
    {
        if (!request.IsAnytime && settings.OutlastsOptimalSearch)
            isProofOutOfMemory = true;
        else
            outcome.OutOfMemory();
    }

    private void MergeFound(FindPlanReply reply)
    {
        proof.RaiseBound(reply.LowerBound);
        if (reply.UnreachableAgent is { } agent)
            outcome.Unreachable(agent);
        else if (reply.IsUnsolvable)
            outcome.Unsolvable([.. Enumerable.Range(0, problem.Starts.Length)]);
        else if (reply.Plan.Length > 0 && reply.Plan.Sum(path => path.Cost) < Ceiling)
            ReplaceBestPlan(reply.Plan);
    }

    private void MergeImproved(int worker, ImprovePlanReply reply)
    {
        if (workers[worker].HasOutdatedPlan)
            return;
        isImprovementStalled = reply.IsStalled;
        bestPlan.Apply(reply.Changes, worker);
    }

    private void MergeDivided(int worker, DivideReply reply)
    {
        if (!reply.Result.ProvesNoPlan)
        {
            groups = reply.Groups;
            groupPlans.Apply(reply.Changes, worker);
        }

        proof.MergeDivision(reply.Result, groupPlans, hardGroupPlan: []);
        if (reply.Result.Status == DivisionStatus.Finished)
            ReplaceBestPlan(groupPlans.Paths);
    }

    /// <summary>Takes a whole new plan. Improvements of the old one that are under way will not fit it.</summary>
    private void ReplaceBestPlan(TimedPath[] plan)
    {
        bestPlan.ReplaceAll(plan);
        isImprovementStalled = false;
        foreach (var state in workers.Values)
            state.HasOutdatedPlan = true;
    }

    /// <summary>Brings the proof up to date, and ends the search if the best plan is good enough.</summary>
    private void UpdateOutcome()
    {
        proof.Update(groupPlans);
        if (!bestPlan.IsComplete)
            return;
        var isWithinFactor = MoveGraph.Scale.ToUnits(bestPlan.Cost)
            <= settings.AcceptedFactor * MoveGraph.Scale.ToUnits(proof.LowerBound);
        if (bestPlan.Cost <= proof.LowerBound)
            outcome.Optimal();
        else if (isWithinFactor || !settings.RunsOptimalSearch)
            outcome.Bounded();
    }

    private void AddCounts(long[] more)
    {
        for (var counter = 0; counter < more.Length; counter++)
            counts[counter] += more[counter];
    }

    private void ReadTree(BinaryReader reader)
    {
        var members = reader.ReadInts();
        var openNodes = reader.ReadList(SerializedNodes.Read);
        var plan = reader.ReadList(PathChange.Read);
        proof.BeginTree(members, openNodes, Array.ConvertAll(plan, change => change.Path));
    }

    private static void WriteTree(BinaryWriter writer, SharedTree<TimedPath> tree)
    {
        writer.WriteInts(tree.Members);
        writer.WriteList(tree.NodesToSave, SerializedNodes.Write);
        writer.WriteList(PathChange.ForEach(tree.Members, tree.BestPlan), PathChange.Write);
    }

    /// <param name="Request">What the lease asks for.</param>
    /// <param name="Tree">The tree when it was issued, which may be finished by the time of the reply.</param>
    private sealed record LeasedWork(ContinuousRequest Request, SharedTree<TimedPath>? Tree);

    private sealed class WorkerState(int randomStream)
    {
        public int RandomStream => randomStream;

        /// <summary>Whether the best plan has been replaced since the worker was last sent it.</summary>
        public bool HasOutdatedPlan { get; set; }

        /// <summary>How many leases of the anytime search it has had as the improving worker.</summary>
        public long LeasesAsImprover { get; set; }

        public TimeSpan TimeInAnytime { get; set; }

        public TimeSpan TimeInOptimal { get; set; }
    }
}
