using DistributedMapf.Execution;
using DistributedMapf.Grains;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Storage;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// One leader of an execution, on a scheduler that runs only when a history says so. A silo that is no longer run is
/// dead.
/// </summary>
internal sealed class SimulatedSilo : SynchronizationContext, IWitnesses
{
    private static readonly JobTelemetry Telemetry =
        new(
            new ServiceCollection()
                .AddMetrics()
                .BuildServiceProvider()
                .GetRequiredService<System.Diagnostics.Metrics.IMeterFactory>());

    private readonly Queue<Action> ready = [];
    private readonly ExecutionLeader leader;
    private readonly WitnessMemory survivor;
    private readonly Action<string> note;

    /// <param name="number">Tells it from the other silos.</param>
    /// <param name="graph">What the robots follow.</param>
    /// <param name="storage">Its connection to the store.</param>
    /// <param name="survivor">The memory of another silo, which outlives every leader.</param>
    /// <param name="time">The history's clock.</param>
    /// <param name="note">Takes what happens.</param>
    public SimulatedSilo(
        int number,
        ExecutionGraph graph,
        IGrainStorage storage,
        WitnessMemory survivor,
        TimeProvider time,
        Action<string> note)
    {
        Number = number;
        this.survivor = survivor;
        this.note = note;
        var services = new ExecutionServices(this, time, Telemetry, NullLogger<ExecutionGrain>.Instance);
        leader = new(
            History.Id,
            new LedgerStore(storage).Open(History.Id),
            _ => Task.FromResult(new Interlocking(graph)),
            services);
    }

    public int Number { get; }

    /// <summary>The calls that have begun. Any that fails is a fault of the history.</summary>
    public List<Task> Calls { get; } = [];

    public override void Post(SendOrPostCallback d, object? state) => ready.Enqueue(() => d(state));

    /// <summary>Begins a call. A failure of the store is an answer that is lost.</summary>
    public void Call(Func<ExecutionLeader, Task> call)
    {
        ready.Enqueue(() => Calls.Add(CallAsync()));

        async Task CallAsync()
        {
            try
            {
                await call(leader);
            }
            catch (StoreException)
            {
                note("call failed");
            }
        }
    }

    public void RunUntilIdle()
    {
        var outer = Current;
        SetSynchronizationContext(this);
        try
        {
            while (ready.TryDequeue(out var next))
                next();
        }
        finally
        {
            SetSynchronizationContext(outer);
        }

        Calls.Find(call => call.IsFaulted)?.GetAwaiter().GetResult();
        Calls.RemoveAll(call => call.IsCompleted);
    }

    public void TellStored(ExecutionRecord record) => survivor.Note(History.Id, WitnessedState.OfStored(record));

    public Task HandOverAsync(ExecutionRecord unstored)
    {
        note("overrun handed over");
        survivor.Note(
            History.Id,
            VersionedJson.Decode<WitnessedState>(VersionedJson.Encode(WitnessedState.OfUnstored(unstored))));
        return Task.CompletedTask;
    }

    public WitnessedState Recall(string execution) => survivor.Of(execution);

    public Task<WitnessedState> AskAsync(string execution) => Task.FromResult(Recall(execution));
}
