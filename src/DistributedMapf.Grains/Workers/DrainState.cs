namespace DistributedMapf.Grains;

/// <summary>Whether the silo is shutting down, and so takes no more work. Thread-safe.</summary>
internal sealed class DrainState
{
    private volatile bool draining;

    public bool IsDraining { get => draining; set => draining = value; }
}
