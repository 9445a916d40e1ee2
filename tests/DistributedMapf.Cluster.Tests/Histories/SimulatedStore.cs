using DistributedMapf.Grains;
using Orleans.Storage;

namespace DistributedMapf.Cluster.Tests;

/// <summary>One record with an ETag. Each access stays under way until a history lets it succeed or fail.</summary>
internal sealed class SimulatedStore(ExecutionRecord first, Random random, Action<string> note)
{
    private readonly List<Version> versions = [new(VersionedJson.Encode(first), "0", Leader: -1)];
    private readonly List<Access> underWay = [];
    private readonly List<Action> lateWrites = [];
    private int current;

    /// <summary>What becomes of a write that its caller is told has failed.</summary>
    private enum WriteFate
    {
        Lost,
        LandsNow,
        LandsLate,
    }

    /// <summary>While it is, every access fails at once.</summary>
    public bool IsAway { get; set; }

    public bool IsBusy => underWay.Count > 0;

    /// <summary>The store as one leader reaches it.</summary>
    public IGrainStorage ConnectionOf(int leader) => new Connection(this, leader);

    /// <summary>For each robot, the furthest clearance that any other leader has ever stored.</summary>
    public int[] ClearedByOthersThan(int leader) => versions.Where(version => version.Leader != leader)
        .Select(version => version.Cleared)
        .Aggregate((most, cleared) => [.. most.Zip(cleared, Math.Max)]);

    public void Succeed()
    {
        if (TakeAny() is not { } access)
            return;
        if (access.Land())
            access.Answer.SetResult();
        else
            access.Answer.SetException(new InconsistentStateException());
    }

    public void Fail()
    {
        if (TakeAny() is not { } access)
            return;
        var fate = access.IsWrite ? (WriteFate)random.Next(3) : WriteFate.Lost;
        if (fate == WriteFate.LandsNow && access.Land())
            note("write landed but failed");
        if (fate == WriteFate.LandsLate)
            lateWrites.Add(() => note(access.Land() ? "write landed late" : "late write refused"));
        access.Answer.SetException(new TimeoutException());
    }

    public void LandLateWrite()
    {
        if (lateWrites.Count > 0)
            random.TakeFrom(lateWrites)();
    }

    public void RollBack() => current = random.Next(current + 1);

    private Access? TakeAny() => underWay.Count == 0 ? null : random.TakeFrom(underWay);

    private Task Begin(bool isWrite, Func<bool> land)
    {
        if (IsAway)
            return Task.FromException(new IOException("away"));
        underWay.Add(new(isWrite, land, new()));
        return underWay[^1].Answer.Task;
    }

    private sealed record Version(byte[] Bytes, string ETag, int Leader)
    {
        private int[]? cleared;

        public int[] Cleared => cleared ??= VersionedJson.Decode<ExecutionRecord>(Bytes).Cleared;
    }

    private sealed record Access(bool IsWrite, Func<bool> Land, TaskCompletionSource Answer);

    private sealed class Connection(SimulatedStore store, int leader) : IGrainStorage
    {
        public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
            store.Begin(isWrite: false, () =>
            {
                grainState.State = (T)(object)new StoredBytes { Bytes = store.versions[store.current].Bytes };
                grainState.ETag = store.versions[store.current].ETag;
                grainState.RecordExists = true;
                return true;
            });

        public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
        {
            var bytes = Assert.IsType<StoredBytes>(grainState.State).Bytes;
            var expected = grainState.ETag;
            return store.Begin(isWrite: true, () =>
            {
                if (expected != store.versions[store.current].ETag)
                    return false;
                store.current = store.versions.Count;
                grainState.ETag = $"{store.current}";
                store.versions.Add(new(bytes, grainState.ETag, leader));
                return true;
            });
        }

        public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
            throw new NotSupportedException();
    }
}

internal static class RandomPicks
{
    public static T TakeFrom<T>(this Random random, List<T> items)
    {
        var index = random.Next(items.Count);
        var item = items[index];
        items.RemoveAt(index);
        return item;
    }
}
