using DistributedMapf.Execution;

namespace DistributedMapf.Grains;

/// <summary>Compares an execution's stored record with what the silos remember, and gives the state that it is safe to go on from.</summary>
internal static class Reconciliation
{
    private const string WentBackwards =
        "its record in the store has gone back to an older state, so clearances that were given may be forgotten; let the robots stop, and plan again from where they are";

    /// <summary>Gives the stored record itself if nothing speaks against it.</summary>
    /// <param name="stored">The record, read after the testimony was gathered.</param>
    /// <param name="testimony">What the silos remember.</param>
    /// <param name="given">What this silo has itself given out, if it led the execution before.</param>
    /// <param name="now">The time.</param>
    public static ExecutionRecord Of(ExecutionRecord stored, Testimony testimony, ExecutionRecord? given, DateTimeOffset now)
    {
        var unstored = testimony.Unstored.Where(stored.IsSameRunAs).ToList();

        // The writer's own later record is a write that could have landed, and it knows which clearances were never given.
        var state = unstored.Find(record => record.Writer == stored.Writer && record.Revision > stored.Revision) ?? stored;
        state = unstored.Aggregate(state, WithOverrunsOf);

        var forgetsClearance = given is not null && given.Cleared.Zip(stored.Cleared).Any(robot => robot.First > robot.Second);
        if (stored.Revision < testimony.Revision || forgetsClearance)
            state = Halted(WithOnlyGivenClearances(state, given), now);
        return ReferenceEquals(state, stored)
            ? stored
            : state with { Writer = null, Revision = ExecutionRecord.RevisionAfter(Math.Max(state.Revision, testimony.Revision), now) };
    }

    /// <summary>A halt is a cancellation with a reason, so that every robot's program knows what to do.</summary>
    private static ExecutionRecord Halted(ExecutionRecord state, DateTimeOffset now) => state.Status.Finished is null
        ? state with { Changed = now, Status = state.Status with { State = ExecutionState.Cancelled, Finished = now, HaltReason = WentBackwards } }
        : state with { Status = state.Status with { HaltReason = WentBackwards } };

    /// <summary>An older record may hold a clearance that was withdrawn before it was given, so only what is known to be given stands.</summary>
    private static ExecutionRecord WithOnlyGivenClearances(ExecutionRecord state, ExecutionRecord? given)
    {
        if (given is null)
            return state with { Cleared = state.Reached };
        int[] reached = [.. state.Reached.Zip(given.Reached, Math.Max)];
        return WithOverrunsOf(state, given) with { Reached = reached, Cleared = [.. reached.Zip(given.Cleared, Math.Max)] };
    }

    /// <summary>
    /// Adds what another record knows of overruns. One that it has cleared still leaves its epoch and its doubts, and one of
    /// an earlier epoch than the state's has been cleared since.
    /// </summary>
    private static ExecutionRecord WithOverrunsOf(ExecutionRecord state, ExecutionRecord other)
    {
        foreach (var (agent, reported) in other.Histories)
        {
            var known = state.Histories.GetValueOrDefault(agent);
            var merged = known.Including(reported, state.Reached[agent]);
            if (merged != known)
                state = state with { Histories = new Dictionary<int, OverrunHistory>(state.Histories) { [agent] = merged } };
            var index = other.Overruns.GetValueOrDefault(agent);
            if (reported.Epoch >= known.Epoch && index > state.Overruns.GetValueOrDefault(agent))
                state = state with { Overruns = new Dictionary<int, int>(state.Overruns) { [agent] = index } };
        }

        return state;
    }
}
