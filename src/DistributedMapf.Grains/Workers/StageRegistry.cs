using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>
/// The stages that a silo works on. Each one's input is fetched once, and shared by its workers and agents.
/// Thread-safe.
/// </summary>
internal sealed class StageRegistry(
    ComputePool pool,
    IComputationFactory factory,
    IGrainFactory grains,
    TimeProvider time,
    ILogger<StageRegistry> logger)
{
    /// <summary>A stage that nobody has opened for this long has lost its coordinator.</summary>
    public static readonly TimeSpan IdleLifetime = TimeSpan.FromSeconds(30);

    private readonly Lock gate = new();
    private readonly Dictionary<StageId, Entry> open = [];
    private readonly List<LocalStage> closed = [];

    public IReadOnlyList<LocalStage> OpenStages
    {
        get
        {
            lock (gate)
                return [.. open.Values.Select(entry => entry.Stage)];
        }
    }

    /// <summary>The open stages, and the closed ones whose work is still winding down.</summary>
    public IReadOnlyList<LocalStage> StagesHoldingMemory
    {
        get
        {
            lock (gate)
                return [.. OpenStages.Concat(closed).Where(stage => stage.HoldsMemory)];
        }
    }

    /// <summary>The loaded stage. Opening it again keeps it for another <see cref="IdleLifetime"/>.</summary>
    /// <param name="id">The stage.</param>
    /// <param name="input">Its input, on the coordinator's own silo; elsewhere it is fetched.</param>
    public Task<LocalStage> OpenAsync(StageId id, byte[]? input = null)
    {
        var isCoordinatorHere = input is not null;
        lock (gate)
        {
            if (!open.TryGetValue(id, out var entry) || entry.Loading.IsFaulted)
            {
                // A job has one attempt at a time, so a coordinator that starts one ends all others.
                if (isCoordinatorHere)
                    CloseWhere(other => other.Job == id.Job && other.Attempt != id.Attempt);
                entry = StartLoading(id, input);
                open[id] = entry;
            }

            entry.LastOpened = time.GetTimestamp();
            entry.IsCoordinatorHere |= isCoordinatorHere;
            return entry.Loading;
        }
    }

    /// <exception cref="RefusalException">The stage is not loaded here.</exception>
    public LocalStage Find(StageId id)
    {
        lock (gate)
        {
            return open.TryGetValue(id, out var entry) && entry.Loading.IsCompletedSuccessfully
                ? entry.Stage
                : throw new RefusalException(Refusal.Lost, "this silo does not hold the stage");
        }
    }

    public void Close(StageId id) => CloseWhere(other => other == id);

    public void CloseAbandoned() => CloseWhere(id => IsAbandoned(open[id]));

    /// <summary>The coordinator's own silo keeps a stage until the coordinator closes it.</summary>
    private bool IsAbandoned(Entry entry) =>
        !entry.IsCoordinatorHere && time.GetElapsedTime(entry.LastOpened) > IdleLifetime;

    private void CloseWhere(Func<StageId, bool> isOver)
    {
        lock (gate)
        {
            closed.RemoveAll(stage => !stage.HoldsMemory);
            foreach (var id in open.Keys.Where(isOver).ToList())
            {
                var stage = open[id].Stage;
                stage.Dispose();
                closed.Add(stage);
                open.Remove(id);
            }
        }
    }

    private Entry StartLoading(StageId id, byte[]? input)
    {
        var stage = new LocalStage(id, pool, time, logger);
        return new(stage, Task.Run(async () => await stage.LoadAsync(input ?? await FetchInputAsync(id), factory)));
    }

    private Task<byte[]> FetchInputAsync(StageId id)
    {
        HintedPlacement.DropHint();
        return Chunk.ReadAllAsync(offset => grains.GetGrain<ICoordinatorGrain>(id.Job).ReadStage(id, offset));
    }

    private sealed record Entry(LocalStage Stage, Task<LocalStage> Loading)
    {
        public long LastOpened { get; set; }

        public bool IsCoordinatorHere { get; set; }
    }
}
