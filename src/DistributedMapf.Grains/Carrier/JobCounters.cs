namespace DistributedMapf.Grains;

/// <summary>The running figures of a job: the carrier writes them, and any thread may read them.</summary>
internal sealed class JobCounters(SiloAddress coordinator)
{
    private readonly Lock gate = new();
    private readonly Dictionary<SiloAddress, long> leases = [];
    private long bytes;
    private int checkpoints;
    private TimeSpan workerTime;
    private TimeSpan coordinatorTime;
    private volatile JobProgress? progress;

    public JobProgress? Progress { get => progress; set => progress = value; }

    public JobWork Work
    {
        get
        {
            lock (gate)
            {
                // A silo that is restarted has a new address at the same endpoint.
                var leasesByEndpoint = leases.AggregateBy(
                    silo => silo.Key.Endpoint.ToString(), 0L, (sum, silo) => sum + silo.Value);
                return new()
                {
                    Coordinator = coordinator.Endpoint.ToString(),
                    Leases = leasesByEndpoint.ToDictionary(),
                    Bytes = bytes,
                    WorkerTime = workerTime,
                    CoordinatorTime = coordinatorTime,
                    Checkpoints = checkpoints,
                };
            }
        }
    }

    public void AddLease(SiloAddress silo, long size, TimeSpan spent)
    {
        lock (gate)
        {
            leases[silo] = leases.GetValueOrDefault(silo) + 1;
            bytes += size;
            workerTime += spent;
        }
    }

    public void AddCoordinatorTime(TimeSpan spent)
    {
        lock (gate)
            coordinatorTime += spent;
    }

    public void AddCheckpoint()
    {
        lock (gate)
            checkpoints++;
    }
}
