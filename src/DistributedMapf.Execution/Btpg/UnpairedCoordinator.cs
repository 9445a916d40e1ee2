using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Ends a BTPG job whose time has run out before its groups were found. The graph has no pairs.</summary>
internal sealed class UnpairedCoordinator(Plan plan, ExecutionModel model, RouteSet routes, TimeProvider time)
    : ICoordinator<GraphResult>
{
    public bool IsFinished => true;

    public JobProgress Progress => new() { Stage = "graph" };

    public void Join(int worker)
    {
    }

    public void Lose(int worker)
    {
    }

    public Lease? Next(int worker) => null;

    public void Merge(int worker, long lease, byte[] reply)
    {
    }

    public void Stop(StopReason reason)
    {
    }

    /// <summary>The checkpoint of a <see cref="BtpgCoordinator"/> that has had no replies.</summary>
    public byte[] Save() => Checkpoint.Write(writer => writer.WriteNumber(0));

    public GraphResult Result(TimeSpan elapsed)
    {
        var started = time.GetTimestamp();
        return new()
        {
            Graph = new(GraphKind.Btpg, model, routes, SparseEdges.Of(plan, keepWaits: false), []),
            Status = RunStatus.Timeout,
            Type2Edges = routes.CountType2Edges(),
            Elapsed = elapsed + time.GetElapsedTime(started),
        };
    }
}
