namespace DistributedMapf.Execution;

/// <summary>
/// One attempt at a BTPG: which groups to check next, and what to make of the findings.
/// Two reversals that are each safe can deadlock together. So each group is checked with all those before it that are
/// still in flight <em>open</em>, blocking both ways, and findings are committed in order: "safe" then holds however
/// the others turn out. The batches in flight are a fixed number, so the graph never depends on workers or timing.
/// </summary>
internal sealed class Pairing
{
    private const int BatchesInFlight = 16;
    private const int LaterPassWindow = 64;
    private const int DeferralsBeforeSolo = 2;

    private readonly BtpgSetup setup;
    private readonly Blocking blocking;
    private readonly BatchBoard board;
    private readonly Ways[] ways;
    private readonly Standing[] standings;
    private readonly int[]?[] witnesses;
    private readonly byte[] deferrals;
    private readonly PriorityQueue<int, int> deferred = new();
    private readonly List<int> settledAgain = [];
    private bool isConverged;

    /// <param name="setup">The job.</param>
    /// <param name="board">Where batches are posted.</param>
    /// <param name="harmful">The groups to leave fixed without a check.</param>
    public Pairing(BtpgSetup setup, BatchBoard board, IReadOnlySet<int> harmful)
    {
        (this.setup, blocking, this.board, Harmful) = (setup, setup.Blocking, board, harmful.Count);
        var count = blocking.Groups.Length;
        (ways, standings, witnesses, deferrals) = (new Ways[count], new Standing[count], new int[]?[count], new byte[count]);
        Array.Fill(ways, Blocking.Fixed);
        for (var group = 0; group < count; group++)
        {
            if (setup.IsCandidate(group) && !harmful.Contains(group))
                continue;
            standings[group] = Standing.Excluded;
            Decided++;
            if (blocking.Groups[group].Bar == Bar.None)
                Log.Add(Change.Fix, group);
        }
    }

    public ChangeLog Log { get; } = new();

    public int Harmful { get; }

    public int Pairs { get; private set; }

    /// <summary>The groups that the first pass has got through.</summary>
    public int Decided { get; private set; }

    public int Passes { get; private set; }

    public long Checks { get; private set; }

    public int Undecided => Enumerable.Range(0, ways.Length).Count(group => standings[group] is not (Standing.Excluded or Standing.Paired) && witnesses[group] is null);

    /// <summary>Only BTPG-max's witnesses show that a group cannot be paired; the older methods also stop at harmless cycles.</summary>
    public bool IsLocallyMaximal => Enumerable.Range(0, ways.Length).All(group =>
        blocking.Groups[group].Bar != Bar.None || standings[group] == Standing.Paired || (standings[group] == Standing.Witnessed && isConverged && blocking.Method == GraphMethod.Max));

    /// <summary>Posts batches, and yields each one whose reply it needs before it can go on.</summary>
    public IEnumerable<Batch> Run(bool laterPasses)
    {
        Passes = 1;
        foreach (var batch in Sweep(setup.Window))
            yield return batch;
        while (laterPasses && !(isConverged = !MarkStaleWitnesses()))
        {
            Passes++;
            foreach (var batch in ReviewAll().Concat(Sweep(Math.Min(setup.Window, LaterPassWindow))))
                yield return batch;
        }
    }

    private int[] GroupsThatAre(Standing standing)
    {
        List<int> groups = [];
        for (var group = 0; group < standings.Length; group++)
        {
            if (standings[group] == standing)
                groups.Add(group);
        }

        return [.. groups];
    }

    /// <summary>
    /// Later passes only loosen the clocks, so a witness's positions stay possible; but pairing a group can end a
    /// wait in it. Returns whether any group needs another look.
    /// </summary>
    private bool MarkStaleWitnesses()
    {
        foreach (var group in GroupsThatAre(Standing.Witnessed))
        {
            if (!StillBlocks(witnesses[group], group))
                (standings[group], witnesses[group]) = (Standing.Stale, null);
        }

        return Array.Exists(standings, standing => standing is Standing.Waiting or Standing.Stale or Standing.Disputed);
    }

    private IEnumerable<Batch> ReviewAll()
    {
        Batch[] batches = [board.Post(Errand.Review, GroupsThatAre(Standing.Disputed), Log), board.Post(Errand.Screen, GroupsThatAre(Standing.Stale), Log)];
        foreach (var batch in batches)
        {
            yield return batch;
            foreach (var (group, finding) in FindingsOf(batch))
                (standings[group], witnesses[group]) = (finding.IsSafe ? Standing.Waiting : finding.Witness is null ? Standing.GivenUp : Standing.Witnessed, finding.Witness);
        }
    }

    /// <summary>Checks the waiting groups in order, with at most <paramref name="window"/> of them in flight.</summary>
    private IEnumerable<Batch> Sweep(int window)
    {
        var waiting = new Queue<int>(GroupsThatAre(Standing.Waiting));
        var (size, most) = (Math.Max(1, window / BatchesInFlight), Math.Min(window, BatchesInFlight));
        Queue<(Batch Batch, int Settled)> inFlight = [];
        while (waiting.Count + deferred.Count + inFlight.Count > 0)
        {
            // Groups can defer each other for ever, so one that was deferred often is checked with none open before it.
            while (inFlight.Count < most && (deferred.TryPeek(out var next, out _) ? deferrals[next] < DeferralsBeforeSolo || inFlight.Count == 0 : waiting.Count > 0))
                inFlight.Enqueue((PostChecks(waiting, size), settledAgain.Count));
            var (batch, settled) = inFlight.Dequeue();
            yield return batch;
            foreach (var (group, finding) in FindingsOf(batch))
            {
                if (Passes == 1)
                    CommitFirst(group, finding);
                else
                    CommitLater(group, finding, settled);
            }
        }
    }

    private Batch PostChecks(Queue<int> waiting, int size)
    {
        var groups = new int[Math.Min(size, waiting.Count + deferred.Count)];
        foreach (ref var group in groups.AsSpan())
            group = deferred.Count > 0 ? deferred.Dequeue() : waiting.Dequeue();
        var batch = board.Post(Errand.Check, groups, Log);
        foreach (var group in groups)
            Log.Add(Change.Open, group);
        return batch;
    }

    private void CommitFirst(int group, Finding finding)
    {
        if (finding.Witness is not null && !StillBlocks(finding.Witness, group))
        {
            deferrals[group] = (byte)Math.Min(deferrals[group] + 1, DeferralsBeforeSolo);
            deferred.Enqueue(group, group);
            Log.Add(Change.Defer, group);
            return;
        }

        Decided++;
        Commit(group, finding.IsSafe ? Standing.Paired : Standing.Stale, finding.Witness);
    }

    /// <summary>
    /// A group that was open during this check, and has since been settled again, was missing from the clocks. So a
    /// witness may be false; and if a chain of waits can run from that group to this one, the check did not see all
    /// the positions that this one releases.
    /// </summary>
    private void CommitLater(int group, Finding finding, int settledBefore)
    {
        var (routes, run) = (blocking.Routes, blocking.Groups[group]);
        if (finding.IsSafe)
            Commit(group, settledAgain.FindIndex(settledBefore, IsUpstream) >= 0 ? Standing.Waiting : Standing.Paired, null);
        else if (finding.Witness is null)
            Commit(group, Standing.GivenUp, null);
        else if (settledAgain.Count == settledBefore && StillBlocks(finding.Witness, group))
            Commit(group, Standing.Witnessed, finding.Witness);
        else
            Commit(group, Standing.Disputed, null);
        if (standings[group] != Standing.Paired)
            settledAgain.Add(group);

        bool IsUpstream(int other) => routes.TimeOf[blocking.Groups[other].Second] <= routes.TimeOf[run.First + run.Length];
    }

    private void Commit(int group, Standing standing, int[]? witness)
    {
        (standings[group], witnesses[group]) = (standing, witness);
        Log.Add(standing == Standing.Paired ? Change.Pair : Change.Fix, group);
        if (standing != Standing.Paired)
            return;
        ways[group] = blocking.Paired;
        Pairs++;
    }

    private bool StillBlocks(int[]? witness, int group) => witness is not null && Finding.StillBlocks(witness, group, blocking, ways, setup.Model);

    private IEnumerable<(int Group, Finding Finding)> FindingsOf(Batch batch)
    {
        using var reader = batch.OpenReply();
        Checks += batch.Items.Length;
        foreach (var group in batch.Items)
            yield return (group, Finding.Read(reader));
    }
}
