using DistributedMapf.Grains;
using Orleans.Storage;

namespace DistributedMapf.Cluster.Tests;

public sealed class StoredTests
{
    private readonly OneRecordStore store = new();

    [Theory]
    [InlineData(false, "ac")]
    [InlineData(true, "abc")]
    public async Task After_a_failed_write_the_next_change_builds_on_what_the_store_holds(
        bool landsAllTheSame,
        string expected)
    {
        var record = Open();
        await record.UpdateAsync(_ => "a");
        store.NextWriteFails = (true, landsAllTheSame);

        await Assert.ThrowsAsync<StoreException>(() => record.UpdateAsync(text => text + "b"));

        Assert.Equal("a", record.Value);
        Assert.Equal(expected, await record.UpdateAsync(text => text + "c"));
    }

    [Fact]
    public async Task Two_activations_lose_none_of_each_others_changes()
    {
        var one = Open();
        var other = Open();
        await one.UpdateAsync(_ => "a");
        await other.UpdateAsync(text => text + "b");

        await one.UpdateAsync(text => text + "c");

        Assert.Equal("abc", await Open().GetAsync());
    }

    private Stored<string> Open() => new(store, GrainId.Create("test", "0"), "text");

    /// <summary>A store whose answer to a write can be lost, which a real one does not do on demand.</summary>
    private sealed class OneRecordStore : IGrainStorage
    {
        private (object? State, string? ETag) held;

        public (bool Fails, bool Lands) NextWriteFails { get; set; }

        public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
        {
            if (held.State is T state)
            {
                grainState.State = state;
                grainState.ETag = held.ETag;
                grainState.RecordExists = true;
            }

            return Task.CompletedTask;
        }

        public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
        {
            if (grainState.ETag != held.ETag)
                return Task.FromException(new InconsistentStateException());
            var (fails, lands) = NextWriteFails;
            NextWriteFails = default;
            if (!fails || lands)
                held = (grainState.State, Guid.NewGuid().ToString());
            if (fails)
                return Task.FromException(new TimeoutException());
            grainState.ETag = held.ETag;
            return Task.CompletedTask;
        }

        public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
            Task.FromException(new NotSupportedException());
    }
}
