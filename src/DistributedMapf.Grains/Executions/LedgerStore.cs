using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>
/// The store of the executions' ledgers. With Redis it has a connection on which no large record travels.
/// </summary>
internal sealed record LedgerStore(IGrainStorage Storage)
{
    public Stored<ExecutionRecord> Open(string execution) =>
        new(Storage, GrainId.Create(ExecutionGrain.Type, execution), "ledger");
}
