namespace DistributedMapf.Grains;

/// <summary>Whether the silo is shutting down, and so takes no more work. Thread-safe.</summary>
internal sealed class Workshop
{
    private volatile bool draining;

    public bool Draining { get => draining; set => draining = value; }
}
