using Microsoft.Extensions.Logging;
using Orleans.Storage;

namespace DistributedMapf.Grains;

/// <summary>The parts of its silo that an execution's leader uses.</summary>
internal sealed record ExecutionServices(IWitnesses Witnesses, TimeProvider Time, JobTelemetry Telemetry, ILogger<ExecutionGrain> Logger);

/// <summary>The store of the executions' ledgers. With Redis it has a connection on which no large record travels.</summary>
internal sealed record LedgerStore(IGrainStorage Storage)
{
    public Stored<ExecutionRecord> Open(string execution) => new(Storage, GrainId.Create(ExecutionGrain.Type, execution), "ledger");
}
