using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>
/// Compares an execution's stored record with what the silos remember, and gives the state that it is safe to go on
/// from.
/// </summary>
internal static class Reconciliation
{
    private const string WentBackwards =
        "its record in the store has gone back to an older state, so clearances that were given may be forgotten; "
        + "let the robots stop, and plan again from where they are";

    /// <summary>Gives the stored record itself if nothing speaks against it.</summary>
    /// <param name="stored">The record, read after the witnesses were asked.</param>
    /// <param name="witnessed">What the silos remember.</param>
    /// <param name="given">What this silo has itself given out, if it led the execution before.</param>
    /// <param name="now">The time.</param>
    public static ExecutionRecord Of(
        ExecutionRecord stored,
        WitnessedState witnessed,
        ExecutionRecord? given,
        DateTimeOffset now)
    {
        var unstored = witnessed.Unstored.Where(stored.IsSameRunAs).ToList();

        // A later record of the stored record's own writer is as good as a write that has landed. It is also more
        // exact, since that writer has withdrawn from it the clearances that it never gave.
        var state = unstored.Find(record => record.Writer == stored.Writer && record.Revision > stored.Revision)
            ?? stored;
        foreach (var record in unstored)
            state = WithOverrunsOf(state, record);

        var hasGoneBack = stored.Revision < witnessed.Revision || LacksAClearanceOf(stored, given);
        if (hasGoneBack)
            state = Halted(WithOnlyGivenClearances(state, given), now);
        if (ReferenceEquals(state, stored))
            return stored;
        var latestRevision = Math.Max(state.Revision, witnessed.Revision);
        return state with { Writer = null, Revision = ExecutionRecord.RevisionAfter(latestRevision, now) };
    }

    private static bool LacksAClearanceOf(ExecutionRecord stored, ExecutionRecord? given) =>
        given is not null && given.Cleared.Zip(stored.Cleared).Any(cleared => cleared.First > cleared.Second);

    /// <summary>A halt is a cancellation with a reason, so that every robot's program knows what to do.</summary>
    private static ExecutionRecord Halted(ExecutionRecord state, DateTimeOffset now)
    {
        var status = state.Status with { HaltReason = WentBackwards };
        if (status.Finished is not null)
            return state with { Status = status };
        return state with { Changed = now, Status = status with { State = ExecutionState.Cancelled, Finished = now } };
    }

    /// <summary>
    /// An older record may hold a clearance that was withdrawn before it was given, so only what is known to be given
    /// stands.
    /// </summary>
    private static ExecutionRecord WithOnlyGivenClearances(ExecutionRecord state, ExecutionRecord? given)
    {
        if (given is null)
            return state with { Cleared = state.Reached };
        int[] reached = [.. state.Reached.Zip(given.Reached, Math.Max)];
        return WithOverrunsOf(state, given) with
        {
            Reached = reached,
            Cleared = [.. reached.Zip(given.Cleared, Math.Max)],
        };
    }

    /// <summary>
    /// Adds what another record knows of overruns. An overrun that the other record has cleared still adds its epoch
    /// and the reports that it makes doubtful. One from an earlier epoch than the state's is left out, as it has been
    /// cleared.
    /// </summary>
    private static ExecutionRecord WithOverrunsOf(ExecutionRecord state, ExecutionRecord other)
    {
        foreach (var (agent, reported) in other.Histories)
        {
            var known = state.Histories.GetValueOrDefault(agent);
            var merged = known.MergedWith(reported, state.Reached[agent]);
            if (merged != known)
            {
                state = state with
                {
                    Histories = new Dictionary<int, OverrunHistory>(state.Histories) { [agent] = merged },
                };
            }

            var index = other.Overruns.GetValueOrDefault(agent);
            var isStillOpen = reported.Epoch >= known.Epoch;
            if (isStillOpen && index > state.Overruns.GetValueOrDefault(agent))
                state = state with { Overruns = new Dictionary<int, int>(state.Overruns) { [agent] = index } };
        }

        return state;
    }
}
