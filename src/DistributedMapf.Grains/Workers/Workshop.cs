using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>The stages that a silo works on. Each one's input is fetched once, and shared by its workers and agents. Thread-safe.</summary>
internal sealed class Workshop(ComputePool pool, IComputationFactory factory, IGrainFactory grains, ILogger<Workshop> logger)
{
    /// <summary>A stage that nobody has opened for this long has lost its coordinator.</summary>
    public static readonly TimeSpan Tenure = TimeSpan.FromSeconds(30);

    private readonly Lock gate = new();
    private readonly Dictionary<StageId, Entry> stages = [];
    private readonly List<LocalStage> closed = [];
    private volatile bool draining;

    /// <summary>Whether the silo is shutting down, and takes no more work.</summary>
    public bool Draining { get => draining; set => draining = value; }

    public IReadOnlyList<LocalStage> Stages
    {
        get
        {
            lock (gate)
                return [.. stages.Values.Select(entry => entry.Stage)];
        }
    }

    /// <summary>The stages that may hold memory: the open ones, and those whose work is still winding down.</summary>
    public IReadOnlyList<LocalStage> Tenants
    {
        get
        {
            lock (gate)
                return [.. Stages.Concat(closed).Where(stage => stage.HoldsMemory)];
        }
    }

    /// <summary>The loaded stage. Opening it again renews its tenure.</summary>
    /// <param name="id">The stage.</param>
    /// <param name="input">Its input, on the coordinator's own silo; elsewhere it is fetched.</param>
    public Task<LocalStage> OpenAsync(StageId id, byte[]? input = null)
    {
        lock (gate)
        {
            if (!stages.TryGetValue(id, out var entry) || entry.Loaded.IsFaulted)
            {
                CloseWhere(other => other.Job == id.Job && other.Attempt != id.Attempt && input is not null);
                var stage = new LocalStage(id, pool, logger);
                stages[id] = entry = new(stage, Task.Run(() => stage.LoadAsync(input is null ? FetchAsync(id) : Task.FromResult(input), factory)));
            }

            // The coordinator's silo keeps the stage until the coordinator closes it.
            entry.Until = input is null ? Math.Max(entry.Until, Environment.TickCount64 + (long)Tenure.TotalMilliseconds) : long.MaxValue;
            return entry.Loaded;
        }
    }

    /// <exception cref="RefusalException">The stage is not loaded here.</exception>
    public LocalStage Find(StageId id)
    {
        lock (gate)
        {
            return stages.TryGetValue(id, out var entry) && entry.Loaded.IsCompletedSuccessfully
                ? entry.Stage
                : throw new RefusalException(Refusal.Lost, "this silo does not hold the stage");
        }
    }

    public void Close(StageId id) => CloseWhere(other => other == id);

    public void CloseAbandoned() => CloseWhere(id => stages[id].Until < Environment.TickCount64);

    private void CloseWhere(Func<StageId, bool> over)
    {
        lock (gate)
        {
            closed.RemoveAll(stage => !stage.HoldsMemory);
            foreach (var id in stages.Keys.Where(over).ToList())
            {
                stages[id].Stage.Dispose();
                closed.Add(stages[id].Stage);
                stages.Remove(id);
            }
        }
    }

    private Task<byte[]> FetchAsync(StageId id)
    {
        HintedPlacement.DropHint();
        return Chunk.ReadAllAsync(offset => grains.GetGrain<ICoordinatorGrain>(id.Job).ReadStage(id, offset));
    }

    private sealed record Entry(LocalStage Stage, Task<LocalStage> Loaded)
    {
        public long Until { get; set; }
    }
}
