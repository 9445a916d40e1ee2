using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>
/// Writes what this silo remembers into the executions' records: it halts those that have gone backwards, and stores
/// overruns that were handed over. A silo does so when the store has been away and before it ends, since its memory may
/// be the only evidence. It calls no grain, so it works on a silo that is no longer a member.
/// </summary>
internal sealed class LedgerAudit(
    WitnessMemory memory,
    LedgerStore ledgers,
    TimeProvider time,
    ILogger<LedgerAudit> logger)
{
    private const int RecordsAtOnce = 16;

    /// <summary>Answers whether the store let every record be checked.</summary>
    public async Task<bool> RunAsync()
    {
        try
        {
            foreach (var batch in memory.Executions().Chunk(RecordsAtOnce))
                await Task.WhenAll(batch.Select(CheckAsync));
            return true;
        }
        catch (StoreException)
        {
            return false;
        }
    }

    private async Task CheckAsync(string execution)
    {
        var witnessed = memory.Of(execution);
        var record = ledgers.Open(execution);
        if (await record.GetAsync() is not { } before)
            return;
        var after = await record.UpdateAsync(stored => stored is null
            ? throw new StoreException("the record has been deleted meanwhile")
            : Reconciliation.Of(stored, witnessed, given: null, time.GetUtcNow()));
        if (after.Status.HaltReason != before.Status.HaltReason)
            logger.Halted(execution);
    }
}
