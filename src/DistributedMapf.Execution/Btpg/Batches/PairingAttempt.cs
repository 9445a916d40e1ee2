using System.Diagnostics;

namespace DistributedMapf.Execution;

/// <summary>
/// One attempt at a BTPG: which groups to check next, and what to make of the results. The searches are the workers'
/// (<see cref="GroupChecker"/>), which follow the graph through its <see cref="Log"/>.
/// <para>
/// Two reversals that are each safe can deadlock together. So each group is checked with all those before it that are
/// still in flight <em>open</em>, blocking both as fixed and as paired, and results are committed in the order in
/// which they were asked for. "Safe" then holds however the others turn out. A deadlock may not, so its witness is
/// tested again when it is committed.
/// </para>
/// <para>
/// The first pass checks every candidate. A group that it fixes may be safe in the finished graph, so later passes
/// check the fixed groups again, until none is left in doubt. The number of batches in flight is fixed, so the graph
/// never depends on workers or timing.
/// </para>
/// Invariant: a group is paired only on the word of a finished search, and is never fixed again. A fixed group blocks
/// from further away than a pair does, so fixing one could add a deadlock.
/// </summary>
internal sealed class PairingAttempt
{
    private const int MaxBatchesInFlight = 16;
    private const int LaterPassWindow = 64;
    private const int MaxDeferrals = 2;

    private readonly BtpgSetup setup;
    private readonly WaitForGraph graph;
    private readonly BatchBoard board;

    // By group: its committed mode (fixed or paired, never open), its status, the deadlock that keeps it fixed if one
    // is known, and how often the first pass has deferred it.
    private readonly GroupMode[] modes;
    private readonly GroupStatus[] statuses;
    private readonly int[]?[] witnesses;
    private readonly byte[] deferrals;

    // Groups whose witness no longer held when it was committed. They are checked again before any new group.
    private readonly PriorityQueue<int, int> deferred = new();

    // The groups that later passes have opened and then settled again, in that order.
    private readonly List<int> resettled = [];
    private bool hasConverged;

    /// <param name="setup">The job.</param>
    /// <param name="board">Where batches are posted.</param>
    /// <param name="harmful">The groups to leave fixed without a check, because they lose time.</param>
    public PairingAttempt(BtpgSetup setup, BatchBoard board, IReadOnlySet<int> harmful)
    {
        this.setup = setup;
        this.board = board;
        graph = setup.WaitFor;
        Harmful = harmful.Count;

        var count = graph.Groups.Length;
        modes = new GroupMode[count];
        statuses = new GroupStatus[count];
        witnesses = new int[]?[count];
        deferrals = new byte[count];
        Array.Fill(modes, GroupMode.Fixed);
        for (var group = 0; group < count; group++)
        {
            if (setup.IsCandidate(group) && !harmful.Contains(group))
                continue;
            statuses[group] = GroupStatus.Excluded;
            Decided++;

            // A checker settles by itself the groups that can never be pairs.
            if (graph.Groups[group].IsPairable)
                Log.Add(GroupChange.Fix, group);
        }
    }

    public ChangeLog Log { get; } = new();

    /// <summary>How many groups were left fixed because they lose time.</summary>
    public int Harmful { get; }

    public int Pairs { get; private set; }

    /// <summary>How many groups the first pass has got through.</summary>
    public int Decided { get; private set; }

    public int Passes { get; private set; }

    public long Checks { get; private set; }

    /// <summary>How many candidates are fixed although no deadlock is known for them.</summary>
    public int Undecided => Enumerable.Range(0, statuses.Length).Count(IsUndecided);

    /// <summary>Whether it is shown that no further group can be paired.</summary>
    public bool IsLocallyMaximal => Enumerable.Range(0, statuses.Length).All(IsFinal);

    /// <summary>Posts batches, and yields each one whose reply it needs before it can go on.</summary>
    public IEnumerable<Batch> Run(bool withLaterPasses)
    {
        Passes = 1;
        foreach (var batch in CheckAll(setup.Window))
            yield return batch;
        if (!withLaterPasses)
            yield break;

        DropOutdatedWitnesses();
        while (IsAnyGroupInDoubt())
        {
            Passes++;
            foreach (var batch in ScreenAndReview())
                yield return batch;
            foreach (var batch in CheckAll(Math.Min(setup.Window, LaterPassWindow)))
                yield return batch;
            DropOutdatedWitnesses();
        }

        hasConverged = true;
    }

    private bool IsUndecided(int group) =>
        statuses[group] is not (GroupStatus.Excluded or GroupStatus.Paired) && witnesses[group] is null;

    private bool IsFinal(int group)
    {
        if (!graph.Groups[group].IsPairable || statuses[group] == GroupStatus.Paired)
            return true;

        // Only BTPG-max's witnesses show that a group cannot be paired; the older methods also stop at harmless cycles.
        return statuses[group] == GroupStatus.Deadlocks && hasConverged && graph.Method == GraphMethod.Max;
    }

    private bool IsAnyGroupInDoubt() =>
        Array.Exists(statuses, status => status is GroupStatus.ToCheck or GroupStatus.ToScreen or GroupStatus.ToReview);

    private int[] GroupsWith(GroupStatus status)
    {
        List<int> groups = [];
        for (var group = 0; group < statuses.Length; group++)
        {
            if (statuses[group] == status)
                groups.Add(group);
        }

        return [.. groups];
    }

    /// <summary>
    /// Later passes only loosen the clocks, so a witness's positions stay possible. But pairing a group can end one of
    /// its waits, and the group that it kept fixed then needs another look.
    /// </summary>
    private void DropOutdatedWitnesses()
    {
        foreach (var group in GroupsWith(GroupStatus.Deadlocks))
        {
            var witness = witnesses[group];
            if (witness is null || !StillBlocks(witness, group))
                SetStatus(group, GroupStatus.ToScreen, witness: null);
        }
    }

    /// <summary>
    /// Tries each fixed group that is in doubt by itself, against the present graph. This pairs nothing: it sorts out
    /// those that still deadlock, so that they need not be open while the rest are checked.
    /// </summary>
    private IEnumerable<Batch> ScreenAndReview()
    {
        var reviews = board.Post(BatchKind.Review, GroupsWith(GroupStatus.ToReview), Log);
        var screenings = board.Post(BatchKind.Screen, GroupsWith(GroupStatus.ToScreen), Log);
        foreach (var batch in (Batch[])[reviews, screenings])
        {
            yield return batch;
            foreach (var (group, result) in ResultsOf(batch))
            {
                var status = result switch
                {
                    { IsSafe: true } => GroupStatus.ToCheck,
                    { Witness: null } => GroupStatus.OutOfSteps,
                    _ => GroupStatus.Deadlocks,
                };
                SetStatus(group, status, result.Witness);
            }
        }
    }

    /// <summary>Checks the groups that wait for it, in order, with at most a window of them in flight.</summary>
    private IEnumerable<Batch> CheckAll(int window)
    {
        var batchSize = Math.Max(1, window / MaxBatchesInFlight);
        var maxInFlight = Math.Min(window, MaxBatchesInFlight);
        var waiting = new Queue<int>(GroupsWith(GroupStatus.ToCheck));
        Queue<(Batch Batch, int ResettledBefore)> inFlight = [];
        while (waiting.Count + deferred.Count + inFlight.Count > 0)
        {
            while (inFlight.Count < maxInFlight && CanPost(waiting.Count, inFlight.Count))
                inFlight.Enqueue((PostChecks(waiting, batchSize), resettled.Count));

            var (batch, resettledBefore) = inFlight.Dequeue();
            yield return batch;
            foreach (var (group, result) in ResultsOf(batch))
            {
                if (Passes == 1)
                    CommitInFirstPass(group, result);
                else
                    CommitInLaterPass(group, result, resettledBefore);
            }
        }
    }

    private bool CanPost(int groupsWaiting, int batchesInFlight)
    {
        if (!deferred.TryPeek(out var next, out _))
            return groupsWaiting > 0;

        // Groups can defer each other for ever, so one that was deferred often is checked with none open before it.
        return deferrals[next] < MaxDeferrals || batchesInFlight == 0;
    }

    private Batch PostChecks(Queue<int> waiting, int batchSize)
    {
        var groups = new int[Math.Min(batchSize, waiting.Count + deferred.Count)];
        for (var slot = 0; slot < groups.Length; slot++)
            groups[slot] = deferred.Count > 0 ? deferred.Dequeue() : waiting.Dequeue();

        // The batch starts from the log as it is now. A worker opens each group as it checks it, just as these changes
        // do.
        var batch = board.Post(BatchKind.Check, groups, Log);
        foreach (var group in groups)
            Log.Add(GroupChange.Open, group);
        return batch;
    }

    private void CommitInFirstPass(int group, CheckResult result)
    {
        var reliedOnOpenGroup = result.Witness is not null && !StillBlocks(result.Witness, group);
        if (reliedOnOpenGroup)
        {
            deferrals[group] = (byte)Math.Min(deferrals[group] + 1, MaxDeferrals);
            deferred.Enqueue(group, group);
            Log.Add(GroupChange.Defer, group);
            return;
        }

        Decided++;

        // The groups that are settled after this one tighten the clocks, and may rule its witness out.
        if (result.IsSafe)
            Pair(group, result);
        else
            Fix(group, GroupStatus.ToScreen, result.Witness);
    }

    /// <summary>
    /// A group that was open during this check, and has since been settled again, was missing from the clocks. So a
    /// witness may be false. And if a chain of waits can run from that group to this one, the check did not see all the
    /// positions whose clocks this one loosens, so "safe" may be false too.
    /// </summary>
    private void CommitInLaterPass(int group, CheckResult result, int resettledBefore)
    {
        if (result.IsSafe && !IsAnyResettledUpstreamOf(group, resettledBefore))
        {
            Pair(group, result);
            return;
        }

        var clocksWereComplete = resettled.Count == resettledBefore;
        if (result.IsSafe)
            Fix(group, GroupStatus.ToCheck, witness: null);
        else if (result.Witness is null)
            Fix(group, GroupStatus.OutOfSteps, witness: null);
        else if (clocksWereComplete && StillBlocks(result.Witness, group))
            Fix(group, GroupStatus.Deadlocks, result.Witness);
        else
            Fix(group, GroupStatus.ToReview, witness: null);
        resettled.Add(group);
    }

    /// <summary>
    /// Whether a group that was settled again since a check began could hold up the checked group's first agent. Fixed
    /// edges never lead back in planned time, so it cannot if its second agent enters it after that agent is through.
    /// </summary>
    private bool IsAnyResettledUpstreamOf(int group, int resettledBefore)
    {
        var timeOf = graph.Routes.TimeOf;
        var run = graph.Groups[group];
        var firstIsThrough = timeOf[run.First + run.Length];
        for (var rank = resettledBefore; rank < resettled.Count; rank++)
        {
            var other = graph.Groups[resettled[rank]];
            if (timeOf[other.Second] <= firstIsThrough)
                return true;
        }

        return false;
    }

    private void Pair(int group, CheckResult result)
    {
        Debug.Assert(result.IsSafe, "A group is paired only on the word of a finished search.");
        Debug.Assert(statuses[group] == GroupStatus.ToCheck, "Only a group whose check was in flight is paired.");
        SetStatus(group, GroupStatus.Paired, witness: null);
        Log.Add(GroupChange.Pair, group);
        modes[group] = graph.PairedMode;
        Pairs++;
    }

    private void Fix(int group, GroupStatus status, int[]? witness)
    {
        SetStatus(group, status, witness);
        Log.Add(GroupChange.Fix, group);
    }

    private void SetStatus(int group, GroupStatus status, int[]? witness)
    {
        Debug.Assert(statuses[group] != GroupStatus.Paired, "A pair is never fixed again.");
        Debug.Assert(status != GroupStatus.Deadlocks || witness is not null, "A known deadlock has a witness.");
        statuses[group] = status;
        witnesses[group] = witness;
    }

    private bool StillBlocks(int[] witness, int group) =>
        DeadlockWitness.StillBlocks(witness, group, graph, modes, setup.Model);

    private IEnumerable<(int Group, CheckResult Result)> ResultsOf(Batch batch)
    {
        using var reader = batch.OpenReply();
        Checks += batch.Items.Length;
        foreach (var group in batch.Items)
            yield return (group, CheckResult.Read(reader));
    }
}
